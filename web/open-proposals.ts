import type { Proposal } from '../protocol/community/records.ts'
import type { Page } from '../protocol/community/view.ts'
import type { Community } from '../relay/watcher/communities.ts'
import type { PageContext } from './page-context.ts'

/** For each number from 1, as far as all are decided: the height by which it and all before it were. */
const decidedBy = new WeakMap<Community, number[]>()

/** Oldest first. Every page asks, and a host would otherwise pass over each proposal that was ever open. */
export function openProposals({ community, view, past }: PageContext, { after = 0, limit }: Page<number>): Proposal[] {
  const from = Math.max(after, decidedUpTo(community, past ?? Number.POSITIVE_INFINITY))
  if (past === undefined) return view.openProposals({ after: from, limit })
  // By number, since a list would go on through all that were opened later.
  const open: Proposal[] = []
  for (let id = from + 1, last = view.summary.proposals; id <= last && open.length !== limit; id++) {
    const proposal = view.proposal(id)
    if (proposal !== undefined && proposal.decision === undefined) open.push(proposal)
  }
  return open
}

/** The number up to which every proposal had been decided at a height. */
function decidedUpTo(community: Community, height: number): number {
  const heights = decidedBy.get(community) ?? []
  decidedBy.set(community, heights)
  const present = community.view()
  for (let next = present.proposal(heights.length + 1); next?.decision; next = present.proposal(heights.length + 1)) {
    heights.push(Math.max(next.decision.height, heights.at(-1) ?? 0))
  }
  let [low, high] = [0, heights.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((heights[middle] as number) <= height) low = middle + 1
    else high = middle
  }
  return low
}
