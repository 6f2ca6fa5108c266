import type { Proposal } from './records.ts'
import type { CommunityView } from './view.ts'

/** A banned member can still propose, but gets no way into feeds and mailboxes by it. */
export function publicTitle({ id, title, proposer }: Proposal, view: CommunityView): string {
  return view.member(proposer)?.status === 'banned' ? `Proposal ${id}` : title
}
