import type { FC } from 'hono/jsx'
import { count, describeTally } from '../../../protocol/community/describe-actions.ts'
import { describeStatus, describeTerms } from '../../../protocol/community/describe-proposal.ts'
import type { Proposal } from '../../../protocol/community/records.ts'
import { formatShare, percentOf } from '../../../protocol/community/share.ts'
import { forFeeds } from '../../../protocol/community/withheld.ts'
import { usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'
import { MemberLink } from '../people.tsx'
import { When } from '../times.tsx'

/**
 * The bar is all the votes there are. Yes comes first, then abstentions, which together must reach the quorum's mark,
 * and then no. Yes must pass the threshold's mark, which lies at its share of yes and no together.
 */
export const TallyBar: FC<{ proposal: Proposal; labelled?: boolean }> = ({ proposal, labelled }) => {
  const { tally, totalPower } = proposal
  const [quorum, threshold] = [percentOf(proposal.quorum), percentOf(proposal.threshold)]
  const { yes, no, abstain } = tally
  const share = (votes: number): number => (100 * votes) / Math.max(1, totalPower)
  const percent = (value: number): string => `${value.toFixed(2)}%`
  const passMark = share((threshold * (yes + no)) / 100)
  const anchor = (at: number): string => (at < 18 ? 'start' : at > 82 ? 'end' : 'middle')
  const [top, bottom] = labelled ? [24, 38] : [3, 11]
  const part = (kind: string, from: number, votes: number): ReturnType<FC> => (
    <rect class={kind} x={percent(share(from))} width={percent(share(votes))} y={top} height={bottom - top} />
  )
  return (
    <svg
      class="tally"
      width="100%"
      height={top + bottom}
      role="img"
      aria-label={`${describeTally(tally)}. To pass: ${describeTerms(proposal)}.`}
    >
      {part('rest', 0, totalPower)}
      {part('yes', 0, yes)}
      {part('abstain', yes, abstain)}
      {part('no', yes + abstain, no)}
      <line x1={percent(quorum)} x2={percent(quorum)} y1={top - 3} y2={labelled ? bottom + 7 : bottom + 3} />
      {labelled && (
        <text x={percent(quorum)} y={bottom + 20} text-anchor={anchor(quorum)}>
          Quorum {formatShare(proposal.quorum)}
        </text>
      )}
      {labelled && yes + no > 0 && (
        <>
          <line class="threshold" x1={percent(passMark)} x2={percent(passMark)} y1={top - 7} y2={bottom + 3} />
          <text x={percent(passMark)} y={top - 12} text-anchor={anchor(passMark)}>
            Yes must {threshold === 50 ? 'pass' : 'reach'} here
          </text>
        </>
      )}
    </svg>
  )
}

const tones = {
  open: 'open',
  passed: 'good',
  applied: 'good',
  rejected: 'bad',
  failed: 'bad',
  called_off: 'bad',
  withdrawn: '',
}

export const Status: FC<{ proposal: Proposal }> = ({ proposal }) => {
  const { outcome = 'open', noticeUntil, enactment } = proposal.decision ?? {}
  const tone = tones[enactment?.outcome ?? (noticeUntil === undefined ? outcome : 'open')]
  return <span class={`badge ${tone}`}>{capitalised(describeStatus(proposal, usePage().now))}</span>
}

export const ProposalRow: FC<{ proposal: Proposal; brief?: boolean }> = ({ proposal, brief }) => {
  const { view, viewer, to } = usePage()
  const { id, title, tally, totalPower, decision } = forFeeds(proposal, view)
  const ballot = viewer && view.ballot(id, viewer.did)
  return (
    <li class="proposal-row" id={`proposal-${id}`}>
      <h3 dir="auto">
        <a href={to(`/proposals/${id}`)}>{title}</a>
      </h3>
      <p class="meta">
        <Status proposal={proposal} />
        {ballot && <span>You voted {ballot.choice}</span>}
        {!brief && (
          <span>
            No. {id} by <MemberLink did={proposal.proposer} />, <When at={(decision ?? proposal.opened).time} />
          </span>
        )}
      </p>
      <TallyBar proposal={proposal} />
      <p class="meta apart">
        <span>{describeTally(tally)}</span>
        <span>of {count(totalPower, 'vote')}</span>
      </p>
    </li>
  )
}
