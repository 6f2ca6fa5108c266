import type { Proposal } from '../protocol/community/records.ts'
import type { Page } from '../protocol/community/view.ts'
import type { Community } from '../relay/watcher/communities.ts'
import type { PageContext } from './page-context.ts'

/** The number up to which a community's proposals are all decided. */
const decidedUpTo = new WeakMap<Community, number>()

/** Oldest first. Every page asks, and a host would otherwise pass over each proposal that was ever open. */
export function openProposals({ community, view, past }: PageContext, { after, limit }: Page<number>): Proposal[] {
  if (past !== undefined || after !== undefined) return view.openProposals({ after, limit })
  const open = view.openProposals({ after: decidedUpTo.get(community), limit })
  decidedUpTo.set(community, open[0] === undefined ? view.summary.proposals : open[0].id - 1)
  return open
}
