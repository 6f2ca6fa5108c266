import type { FC } from 'hono/jsx'
import { count } from '../../../protocol/community/describe-actions.ts'
import { describeTerms } from '../../../protocol/community/describe-proposal.ts'
import { withNames } from '../../../protocol/community/describe-refusal.ts'
import type { Decision, Proposal } from '../../../protocol/community/records.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { Card } from '../../components/blocks.tsx'
import { Check, ScriptedForm, Submit } from '../../components/forms.tsx'
import { TallyBar } from '../../components/governance/tally.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { Avatar, MemberLink } from '../../components/people.tsx'
import { Dated } from '../../components/times.tsx'
import { textIn, usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'

const choices = ['yes', 'no', 'abstain'] as const

export const Votes: FC<{ proposal: Proposal }> = ({ proposal }) => {
  const { community, view, head, to } = usePage()
  const { id, tally, totalPower, decision, closesAt, closeEarly, changeVote } = proposal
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
      <Ballot proposal={proposal} />
      <p class="soft">To pass: {describeTerms(proposal)}.</p>
      {decision === undefined ? (
        <p class="soft">
          Voting ends on <Dated at={closesAt} />, or as soon as{' '}
          {(closeEarly ?? !changeVote) ? 'the outcome is certain' : 'everyone has voted'}.
        </p>
      ) : (
        <>
          <p class="soft">
            Decided on <Dated at={decision.time} />
            {decision.reason && `: ${withNames(decision.reason, view)}`}.
          </p>
          <Aftermath id={id} decision={decision} />
          <p class="links">
            <a
              href={to('/history/compare', {
                from: Math.max(view.summary.founded.height, decision.height - 1),
                to: decision.height,
              })}
            >
              Before and after
            </a>
            {!head.trust.startsWith('trusted-') && <a href={community.urls.receipt(id)}>Receipt</a>}
          </p>
        </>
      )}
      <Withdraw proposal={proposal} />
    </Card>
  )
}

const Ballot: FC<{ proposal: Proposal }> = ({ proposal: { id, hash, changeVote, closesAt, opened, decision } }) => {
  const { community, view, viewer, past, now } = usePage()
  if (past !== undefined) return null
  const isOver = decision !== undefined || now >= closesAt
  const cast = viewer && view.ballot(id, viewer.did)
  if (cast && (isOver || !changeVote))
    return (
      <p class="note" id="voted">
        You voted {cast.choice}.{!isOver && ' Votes are final here.'}
      </p>
    )
  if (isOver) return null
  if (viewer?.member === undefined) return <Invitation to="vote" />
  // Power may have changed within the opening block; the contract has the last word.
  const hadPower = [opened.height - 1, opened.height].some((height) => community.view(height).member(viewer.did)?.power)
  if (!hadPower) return <p class="note">You held no vote when this proposal opened.</p>
  if (isUpgraded(view) && viewer.member.power === 0) return <p class="note">You no longer hold a vote.</p>
  return (
    <ScriptedForm name="vote" id={`vote-${id}`} values={{ proposal: id, hash }}>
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
    </ScriptedForm>
  )
}

const Withdraw: FC<{ proposal: Proposal }> = ({ proposal: { id, proposer, decision, closesAt } }) => {
  const { view, viewer, past, now } = usePage()
  if (viewer?.did !== proposer || decision || past !== undefined || now >= closesAt || !isUpgraded(view)) return null
  return (
    <ScriptedForm
      name="withdraw"
      id={`withdraw-${id}`}
      values={{ proposal: id }}
      confirm="End this vote? The proposal stays on record."
    >
      <Submit class="quiet">Withdraw your proposal</Submit>
    </ScriptedForm>
  )
}

/** What a passed proposal has yet to do, or what became of that. */
const Aftermath: FC<{ id: number; decision: Decision }> = ({ id, decision: { noticeUntil, enactment } }) => {
  const { view, viewer, to } = usePage()
  if (enactment?.by !== undefined)
    return (
      <p class="note">
        <a href={to(`/proposals/${enactment.by}`)}>Proposal {enactment.by}</a> called off what it had yet to do.
      </p>
    )
  if (enactment !== undefined)
    return (
      <p class="note">
        It {enactment.outcome === 'applied' ? 'took effect' : 'could not apply'} on <Dated at={enactment.time} />
        {enactment.reason && `: ${withNames(enactment.reason, view)}`}.
      </p>
    )
  const due = noticeUntil ?? view.pendingChanges().find(({ proposal }) => proposal === id)?.validFrom
  if (due === undefined) return null
  return (
    <p class="notice warn">
      {noticeUntil ? 'It takes effect' : 'Who may vote changes'} on <Dated at={due} />. Until then a majority can stop
      that.{' '}
      {viewer?.mayVote && (
        <a href={to('/propose/call_off', { proposal: id, title: `Call off proposal ${id}` })}>Propose to call it off</a>
      )}
    </p>
  )
}

export const Voters: FC<{ proposal: Proposal }> = ({ proposal: { id } }) => {
  const { view, url } = usePage()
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
