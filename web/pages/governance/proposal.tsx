import type { FC } from 'hono/jsx'
import { describeAction } from '../../../protocol/community/describe-actions.ts'
import type { Proposal } from '../../../protocol/community/records.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { proposalPostId } from '../../../protocol/objects/ids.ts'
import { Card } from '../../components/blocks.tsx'
import { Described } from '../../components/governance/described.tsx'
import { Status } from '../../components/governance/tally.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Avatar, MemberLink } from '../../components/people.tsx'
import { LinkedThreads } from '../../components/posts/linked-threads.tsx'
import { Replies } from '../../components/posts/replies.tsx'
import { Markdown } from '../../components/prose.tsx'
import { When } from '../../components/times.tsx'
import { usePage } from '../../page-context.ts'
import { Voters, Votes } from './voting.tsx'

export const ProposalPage: FC = () => {
  const { community, view, params, past, to } = usePage()
  const proposal = /^\d{1,15}$/.test(params.id ?? '') ? view.proposal(Number(params.id)) : undefined
  if (proposal === undefined)
    throw new ForaError('notFound', 'unknown_proposal', `There is no proposal ${quoted(params.id ?? '')}.`)
  const { id, title, text, opened, actions, decision } = proposal
  // An open proposal is set against today's settings, a decided one against those that it met.
  const { settings } =
    decision === undefined ? view : community.view(Math.max(view.summary.founded.height, opened.height - 1))
  const words = actions.map((action) => describeAction(action, view, settings))
  return (
    <Page
      title={title}
      section="proposals"
      bare
      width="wide"
      back={['All proposals', to('/proposals')]}
      object={community.urls.proposal(id)}
    >
      <div class="motion" id="motion">
        <Card id="subject">
          <p class="meta">
            <Status proposal={proposal} />
            <span>Proposal {id}</span>
          </p>
          <h1 dir="auto">{title}</h1>
          <p class="meta byline">
            <Avatar name={view.nameOf(proposal.proposer)} size="small" />
            <MemberLink did={proposal.proposer} /> <When at={opened.time} />
          </p>
          {text && <Markdown text={text} />}
          <LinkedThreads text={text} />
          <Changes proposal={proposal} words={words} />
        </Card>
        <div class="side" id="voting">
          <Votes proposal={proposal} />
          <Voters proposal={proposal} />
        </div>
        {past === undefined && <Replies root={proposalPostId(id)} />}
      </div>
    </Page>
  )
}

const Changes: FC<{ proposal: Proposal; words: readonly string[] }> = ({ proposal: { actions, decision }, words }) => {
  return (
    <div class="changes">
      <h2>
        {decision === undefined
          ? 'If it passes'
          : decision.outcome === 'passed'
            ? 'What it changed'
            : 'What it would have changed'}
      </h2>
      {actions.length === 0 ? (
        <p>No setting changes: it goes on record as the members’ decision.</p>
      ) : (
        <ul>
          {actions.map((action, index) => (
            <li dir="auto">
              <Described words={words[index] ?? ''} fields={Object.values(action)[0]} />
            </li>
          ))}
        </ul>
      )}
    </div>
  )
}
