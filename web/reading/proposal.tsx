import type { FC } from 'hono/jsx'
import { count, describeAction } from '../../protocol/community/describe-actions.ts'
import { describeTerms } from '../../protocol/community/describe-proposal.ts'
import type { Proposal } from '../../protocol/community/records.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { proposalPostId } from '../../protocol/objects/ids.ts'
import { Described } from '../parts/described.tsx'
import { Act, Check, Invitation } from '../parts/forms.tsx'
import { Page } from '../parts/layout.tsx'
import { Pager, paged } from '../parts/pager.tsx'
import { Avatar, MemberLink } from '../parts/people.tsx'
import { Replies } from '../parts/replies.tsx'
import { Status, TallyBar } from '../parts/tally.tsx'
import { Card, capitalised, Dated, Markdown, When } from '../parts/text.tsx'
import { textIn, useScene } from '../scene.ts'

const choices = ['yes', 'no', 'abstain'] as const

export const ProposalPage: FC = () => {
  const { community, view, params, past, to } = useScene()
  const proposal = /^\d{1,15}$/.test(params.id ?? '') ? view.proposal(Number(params.id)) : undefined
  if (proposal === undefined)
    throw new ForaError('notFound', 'unknown_proposal', `There is no proposal ${quoted(params.id ?? '')}.`)
  const { id, title, text, opened } = proposal
  return (
    <Page title={title} section="proposals" bare width="wide" object={community.urls.proposal(id)}>
      <a class="back" href={to('/proposals')}>
        All proposals
      </a>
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
          <Changes proposal={proposal} />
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

const Changes: FC<{ proposal: Proposal }> = ({ proposal: { actions, opened, decision } }) => {
  const { community, view } = useScene()
  // An open proposal is set against today's settings, a decided one against those that it met.
  const { settings } =
    decision === undefined ? view : community.view(Math.max(view.summary.founded.height, opened.height - 1))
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
          {actions.map((action) => (
            <li dir="auto">
              <Described words={describeAction(action, view, settings)} fields={Object.values(action)[0]} />
            </li>
          ))}
        </ul>
      )}
    </div>
  )
}

const Votes: FC<{ proposal: Proposal }> = ({ proposal }) => {
  const { community, view, to } = useScene()
  const { id, tally, totalPower, decision, closesAt } = proposal
  return (
    <Card id="votes" title={decision ? 'Result' : 'Votes so far'}>
      <TallyBar proposal={proposal} labelled />
      <dl class="legend" aria-live="polite">
        {choices.map((choice) => (
          <div class={choice}>
            <dt>{capitalised(choice)}</dt>
            <dd>{tally[choice]}</dd>
          </div>
        ))}
        <div class="rest">
          <dt>Not cast</dt>
          <dd>{totalPower - tally.yes - tally.no - tally.abstain}</dd>
        </div>
      </dl>
      {decision === undefined && <Ballot proposal={proposal} />}
      <p class="soft">To pass: {describeTerms(proposal)}.</p>
      {decision === undefined ? (
        <p class="soft">
          Voting ends on <Dated at={closesAt} />, or as soon as the outcome is certain.
        </p>
      ) : (
        <>
          <p class="soft">
            Decided on <Dated at={decision.time} />
            {decision.reason && `: ${decision.reason}`}.
          </p>
          <p class="links">
            <a
              href={to('/history/compare', {
                from: Math.max(view.summary.founded.height, decision.height - 1),
                to: decision.height,
              })}
            >
              Before and after
            </a>
            <a href={community.urls.receipt(id)}>Receipt</a>
          </p>
        </>
      )}
    </Card>
  )
}

const Ballot: FC<{ proposal: Proposal }> = ({ proposal: { id, changeVote, closesAt, opened } }) => {
  const { community, view, viewer, past, now } = useScene()
  if (past !== undefined || now >= closesAt) return null
  if (viewer?.member === undefined) return <Invitation to="vote" />
  const cast = view.ballot(id, viewer.did)
  if (cast && !changeVote)
    return (
      <p class="note" id="voted">
        You voted {cast.choice}. Votes are final here.
      </p>
    )
  // Power may have changed within the opening block; the contract has the last word.
  const hadPower = [opened.height - 1, opened.height].some((height) => community.view(height).member(viewer.did)?.power)
  if (!hadPower) return <p class="note">You held no vote when this proposal opened.</p>
  return (
    <Act name="vote" id={`vote-${id}`} values={{ proposal: id }}>
      <fieldset class="ballot">
        <legend>
          {cast ? `You voted ${cast.choice}, and may change that` : `Your vote${changeVote ? '' : ', which is final'}`}
        </legend>
        {choices.map((choice) => (
          <button
            type="submit"
            name="choice"
            value={choice}
            class={choice}
            aria-pressed={cast?.choice === choice ? 'true' : undefined}
          >
            {capitalised(choice)}
          </button>
        ))}
      </fieldset>
      <div class="needs-wallet">
        <Check name="wallet">Sign with my wallet</Check>
      </div>
    </Act>
  )
}

const Voters: FC<{ proposal: Proposal }> = ({ proposal: { id } }) => {
  const { view, url } = useScene()
  const { items, next } = paged(
    (limit) => view.ballots(id, { after: textIn(url, 'voters'), limit }),
    ({ member }) => member,
  )
  return (
    <Card id="voters" title="Who voted">
      {items.length === 0 && <p class="soft">Nobody has voted.</p>}
      <ul class="voters">
        {items.map(({ member, choice, power }) => (
          <li>
            <Avatar name={view.nameOf(member)} size="small" />
            <MemberLink did={member} />
            {power !== 1 && <span class="soft">{count(power, 'vote')}</span>}
            <span class={`badge ${{ yes: 'good', no: 'bad', abstain: '' }[choice]}`}>{choice}</span>
          </li>
        ))}
      </ul>
      <Pager next={next} name="voters" label="More voters" />
    </Card>
  )
}
