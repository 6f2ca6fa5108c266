// Finding one's way among threads, and within one.
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { cursorOf, type Keyed, type PageQuery, sizeOf } from '../../../protocol/objects/cursor.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'
import { findRow, type PostRow } from '../indexing/post-index.ts'
import { hasMark, pinnedPosts } from '../storage/marks.ts'
import { boundsOf, older, pageOf } from '../storage/paging.ts'
import { type Store, scopeOf } from '../storage/store.ts'
import { presentPost } from './present.ts'

/** After FROM: the replies that a thread lists. A hidden one that was answered keeps its place. */
export const listedReplies = `posts AS reply INDEXED BY replies_by_root WHERE community = ? AND root = ? AND parent NOT NULL
  AND (shown OR EXISTS (SELECT 1 FROM posts WHERE community = reply.community AND parent = reply.id))`

export class Threads {
  readonly #store: Store

  constructor(store: Store) {
    this.#store = store
  }

  /** First posts, by the time of their thread's latest reply. */
  active(community: Community, query: PageQuery = {}): Paged<Post> {
    const scope = scopeOf(this.#store, community)
    const rows = scope.sql.all<PostRow>(
      `SELECT * FROM posts INDEXED BY active_threads WHERE community = ? AND shown AND parent IS NULL AND NOT outside
       AND (active, id) < (?, ?) ORDER BY active DESC, id DESC LIMIT ?`,
      ...[community.id, ...boundsOf(query)],
    )
    const keyed = rows.map((row) => ({ time: row.active ?? row.time, id: row.id, row }))
    return pageOf(keyed, query, ({ row }) => [presentPost(scope, row)].find(({ status }) => status === 'shown'))
  }

  /** The latest pin first. */
  pinned(community: Community): Post[] {
    const scope = scopeOf(this.#store, community)
    return pinnedPosts(scope)
      .map((id) => presentPost(scope, findRow(scope, id) as PostRow))
      .filter(({ status }) => status === 'shown')
  }

  isLocked(community: Community, root: PostId): boolean {
    return hasMark(scopeOf(this.#store, community), 'lock', root)
  }

  /** The `after` of a page on which `lead` replies stand before a place; undefined if fewer precede it. */
  pageBefore(community: Community, root: PostId, { time, id }: Keyed, lead = sizeOf({})): string | undefined {
    const text = `SELECT time, id FROM ${listedReplies} AND ${older} OFFSET ?`
    const row = this.#store.sql.get<Keyed>(text, community.id, root, time, id, 1, lead)
    return row && cursorOf(row)
  }

  /** The first reply that is shown after a time. */
  firstAfter(community: Community, root: PostId, time: number): PostId | undefined {
    const text = `SELECT id FROM ${listedReplies} AND shown AND time > ? ORDER BY time, id LIMIT 1`
    return this.#store.sql.value(text, community.id, root, time)
  }

  /** The latest proposals that link to a post. */
  proposalsFrom(community: Community, post: PostId): number[] {
    const text = 'SELECT proposal FROM proposal_threads WHERE community = ? AND post = ? ORDER BY proposal DESC LIMIT 5'
    return this.#store.sql.values(text, community.id, post)
  }
}
