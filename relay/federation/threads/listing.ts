import type { Paged } from '../../../protocol/objects/answers.ts'
import { type PostId, proposalOf } from '../../../protocol/objects/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import { boundsOf } from '../../posts/storage/paging.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Note } from '../activities/builders.ts'
import { decisionNote } from '../activities/governance-notes.ts'
import { itemOf, noteItem, type ThreadItem } from '../activities/thread-items.ts'

export interface ThreadPage {
  readonly root: PostId
  readonly order: 'oldest' | 'newest'
  readonly after: string | undefined
}

const limit = 50

/** The replies that a thread shows. */
export function repliesIn(posts: Posts, community: Community, { root, order, after }: ThreadPage): Paged<ThreadItem> {
  const { items, next } = posts.read.thread(community, root, { order, after, limit })
  return { items: items.flatMap((post) => itemOf(posts, community, post) ?? []), next }
}

/** The replies with the first post at its end of the list, and a proposal's decision where its time puts it. */
export function wholeThread(
  posts: Posts,
  community: Community,
  page: ThreadPage,
  first: ThreadItem | undefined,
): Paged<ThreadItem> {
  const { items, next } = repliesIn(posts, community, page)
  const isOldestFirst = page.order === 'oldest'
  const sign = isOldestFirst ? 1 : -1
  const decision = decisionIn(community, page.root)
  if (decision !== undefined) {
    const time = Date.parse(decision.published)
    const isPast = (cursor: string | undefined): boolean =>
      sign * (time - boundsOf({ after: cursor }, page.order)[0]) > 0
    if (isPast(page.after) && (next === undefined || !isPast(next))) {
      const later = items.findIndex((item) => sign * (item.time - time) > 0)
      items.splice(later === -1 ? items.length : later, 0, noteItem(decision, page.root))
    }
  }
  if (first && isOldestFirst && page.after === undefined) items.unshift(first)
  if (first && !isOldestFirst && next === undefined) items.push(first)
  return { items, next }
}

export function decisionIn(community: Community, root: PostId): Note | undefined {
  const proposal = proposalOf(root)
  return proposal === undefined ? undefined : decisionNote(community, proposal)
}
