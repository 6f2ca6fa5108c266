import type { FC } from 'hono/jsx'
import { describeAction } from '../../../protocol/community/describe-actions.ts'
import { describeWait, settingsMet, settingsShown } from '../../../protocol/community/describe-proposal.ts'
import { warningsOnVoting } from '../../../protocol/community/overwrites.ts'
import type { Proposal } from '../../../protocol/community/records.ts'
import { forFeeds, isWithheld } from '../../../protocol/community/withheld.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { proposalPostId } from '../../../protocol/objects/ids.ts'
import { Card } from '../../components/blocks.tsx'
import { Fold } from '../../components/forms.tsx'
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
  const { id, title, text, opened } = proposal
  const withheld = isWithheld(proposal, view)
  const shown = forFeeds(proposal, view)
  return (
    <Page
      title={shown.title}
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
          <h1 dir="auto">{shown.title}</h1>
          <p class="meta byline">
            <Avatar name={view.nameOf(proposal.proposer)} size="small" />
            <MemberLink did={proposal.proposer} /> <When at={opened.time} />
          </p>
          {withheld ? (
            <>
              <p class="note">
                A banned member can still ask the others to decide something. The vote counts like any other.
              </p>
              <Fold label="Read it anyway">
                <h2 dir="auto">{title}</h2>
                {text && <Markdown text={text} />}
                <Changes proposal={proposal} />
              </Fold>
            </>
          ) : (
            <>
              {text && <Markdown text={text} />}
              <LinkedThreads text={text} />
              <Changes proposal={proposal} />
            </>
          )}
          {past === undefined && <Warnings proposal={proposal} />}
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

const Warnings: FC<{ proposal: Proposal }> = ({ proposal }) => {
  const { community, view } = usePage()
  const warnings = proposal.decision ? [] : warningsOnVoting(proposal, view, settingsShown(community, proposal))
  return (
    <>
      {warnings.map((warning) => (
        <p class="notice warn" dir="auto">
          {warning}
        </p>
      ))}
    </>
  )
}

function headingOf({ decision }: Proposal): string {
  if (decision === undefined) return 'If it passes'
  const { outcome, noticeUntil, enactment } = decision
  if (noticeUntil !== undefined && enactment === undefined) return 'What it will change'
  const hasApplied = noticeUntil === undefined ? outcome === 'passed' : enactment?.outcome === 'applied'
  return hasApplied ? 'What it changed' : 'What it would have changed'
}

const Changes: FC<{ proposal: Proposal }> = ({ proposal }) => {
  const { community, view } = usePage()
  const { actions, decision } = proposal
  const settings = settingsMet(community, proposal, view)
  const wait = decision === undefined && describeWait(proposal, view.settings)
  return (
    <div class="changes">
      <h2>{headingOf(proposal)}</h2>
      {actions.length === 0 ? (
        <p>No setting changes: it goes on record as the members’ decision.</p>
      ) : (
        <ul>
          {actions.map((action) => (
            <li dir="auto">
              <Described words={describeAction(action, view, settings)} fields={Object.values(action)[0]} />
            </li>
          ))}
        </ul>
      )}
      {wait && <p class="soft">{wait}</p>}
    </div>
  )
}
