// Keeps the `posts` table, the search index and the change feed in step with how each post was judged.

import { randomInt } from 'node:crypto'
import { limits } from '../../../protocol/limits.ts'
import { type PostId, proposalOf } from '../../../protocol/objects/ids.ts'
import type { PostStatus } from '../../../protocol/objects/visibility.ts'
import type { Instant } from '../../../protocol/time.ts'
import type { PostChangeKind } from '../storage/changes.ts'
import type { Scope } from '../storage/store.ts'
import { indexedText } from './search-text.ts'

export interface PostRow {
  readonly rank: number
  readonly id: PostId
  readonly author: number
  readonly guest: number
  readonly parent: PostId | null
  readonly root: PostId | null
  readonly depth: number
  readonly time: number
  readonly status: PostStatus
  readonly version: string
  readonly evidence: string
  readonly shown: number
  readonly was_shown: number
  readonly outside: number
  /** When a removed post is to be erased, by the chain's clock. */
  readonly erases_at: number | null
  /** For a first post: the time of its thread's latest post that is shown. */
  readonly active: number | null
  /** Whether `post_search` holds its words. */
  readonly searchable: number
}

export interface IndexedPost {
  readonly id: PostId
  readonly author: number
  readonly guest: boolean
  /** A first post that starts no thread of the community's. Replies take after it. */
  readonly outside?: boolean
  readonly parent: PostId | undefined
  readonly time: number
  readonly status: PostStatus
  /** Differs between versions of its content. */
  readonly version: string
  readonly evidence: readonly number[]
  readonly words: readonly (string | undefined)[]
  readonly erasesAt?: Instant
}

export interface Placement {
  readonly root: PostId
  readonly depth: number
  readonly parentAuthor: number | null
  readonly outside: number
}

export function findRow({ sql, community }: Scope, id: PostId): PostRow | undefined {
  return sql.get('SELECT * FROM posts WHERE community = ? AND id = ?', community.id, id)
}

/** Whether the host holds a post and all its ancestors. */
export function isPlaced({ sql, community }: Scope, id: PostId): boolean {
  return sql.value('SELECT 1 FROM posts WHERE community = ? AND id = ? AND root NOT NULL', community.id, id) === 1
}

/** Where a reply to `parent` goes; undefined until the parent has a place itself. */
export function placeUnder(scope: Scope, parent: PostId): Placement | undefined {
  const proposal = proposalOf(parent)
  if (proposal !== undefined)
    return scope.view.proposal(proposal) && { root: parent, depth: 1, parentAuthor: null, outside: 0 }
  return scope.sql.get(
    'SELECT root, depth + 1 AS depth, author AS parentAuthor, outside FROM posts WHERE community = ? AND id = ? AND root NOT NULL',
    scope.community.id,
    parent,
  )
}

/** Says whether the post has a new place, so that its replies need one too. */
export function indexPost(scope: Scope, indexed: IndexedPost, news: boolean): boolean {
  const { sql, community, changes } = scope
  const { id, author, guest, parent, time, status, version, erasesAt = null } = indexed
  const before = findRow(scope, id)
  const found =
    parent === undefined
      ? { root: id, depth: 0, parentAuthor: null, outside: Number(!!indexed.outside) }
      : placeUnder(scope, parent)
  const place = found !== undefined && found.depth <= limits.replyDepth.value ? found : undefined
  const shown = status === 'shown' && place !== undefined
  const evidence = indexed.evidence.join()
  const root = place?.root ?? null
  const { depth = 0, outside = 0 } = place ?? {}
  const stays = before?.root === root && before.depth === depth && before.outside === outside
  const isAsBefore = stays && before.status === status && before.time === time
  const isKeptUp = isAsBefore && before.searchable === Number(shown) && before.erases_at === erasesAt
  if (isKeptUp && before.version === version && before.evidence === evidence) return false

  const rank = before?.rank ?? freeRank(scope, indexed)
  if (before !== undefined) sql.run('DELETE FROM posts WHERE rank = ?', rank)
  sql.run(
    'INSERT OR FAIL INTO posts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    ...[rank, community.id, id, author, Number(guest), parent ?? null, place?.parentAuthor ?? null, root],
    ...[depth, time, status, version, evidence, Number(shown), Number(shown || !!before?.was_shown), outside],
    ...[erasesAt, parent === undefined ? time : null, Number(shown)],
  )
  const change = changeOf(before, shown, version)
  if (change !== undefined) changes.record(community, change, id, author, news)
  if (change === 'removed' || (before !== undefined && before.version !== version)) changes.noteWithdrawal()
  if (change !== undefined || (shown && !before?.searchable)) {
    if (before?.searchable) sql.run('DELETE FROM post_search WHERE rowid = ?', rank)
    if (shown) sql.run('INSERT INTO post_search (rowid, text) VALUES (?, ?)', rank, indexedText(indexed.words))
  }
  if (before?.root) recountActivity(scope, before.root)
  if (shown && parent !== undefined) {
    const raise = 'UPDATE OR FAIL posts SET active = ? WHERE community = ? AND id = ? AND active < ?'
    sql.run(raise, time, community.id, root, time)
  }
  return !stays && (root !== null || !!before?.root)
}

function recountActivity({ sql, community }: Scope, root: PostId): void {
  const latest = `SELECT time FROM posts INDEXED BY replies_by_root
    WHERE community = ? AND root = ? AND parent NOT NULL AND shown ORDER BY time DESC LIMIT 1`
  const update = 'UPDATE OR FAIL posts SET active = max(time, ?) WHERE community = ? AND id = ? AND parent IS NULL'
  sql.run(update, sql.value(latest, community.id, root) ?? 0, community.id, root)
}

function changeOf(before: PostRow | undefined, shown: boolean, version: string): PostChangeKind | undefined {
  if (!shown) return before?.shown ? 'removed' : undefined
  if (!before?.shown) return before?.was_shown ? 'restored' : 'appeared'
  return before.version === version ? undefined : 'edited'
}

export function rankOf({ id, time }: Pick<IndexedPost, 'id' | 'time'>): number {
  return time * 1024 + (Number.parseInt(id.slice(12, 15), 16) >> 2)
}

/** Two ranks meet only for posts of the same millisecond, and then only once in a thousand. */
function freeRank({ sql }: Scope, indexed: IndexedPost): number {
  const wanted = rankOf(indexed)
  let rank = wanted
  for (let spread = 2; sql.value('SELECT 1 FROM posts WHERE rank = ?', rank) === 1; spread *= 2) {
    rank = wanted - randomInt(spread)
  }
  return rank
}
