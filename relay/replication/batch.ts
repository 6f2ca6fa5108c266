import { limits } from '../../protocol/limits.ts'
import { isTombstone, tombstoneOf } from '../../protocol/objects/signed-object.ts'
import { faultOf, isOfKind } from '../../protocol/objects/visibility.ts'
import { findRow } from '../posts/indexing/post-index.ts'
import { type ObjectRow, type Position, restore } from '../posts/storage/objects.ts'
import type { Scope } from '../posts/storage/store.ts'

/** Objects as JSON. */
export interface Batch {
  /** What anyone may have. */
  readonly open: string[]
  /** What only listed hosts may have: direct messages, reports, and all that is hidden. */
  readonly closed: string[]
  /** For the others, in its place: the tombstones of hidden posts that were answered. */
  readonly placeholders: string[]
  /** How many of the positions were dealt with. */
  readonly covered: number
}

/** Leaves room for the JSON around the objects. */
const budget: number = limits.batchBytes.value - 1024

/** The objects at the first of these positions, as many as fit into one exchange. */
export function readBatch(scope: Scope, positions: readonly Position[]): Batch {
  const batch = { open: [] as string[], closed: [] as string[], placeholders: [] as string[], covered: 0 }
  let bytes = 0
  for (const position of positions.slice(0, limits.batchObjects.value)) {
    const row = scope.objects.rowAt(scope.community, position)
    if (row !== undefined) {
      const open = isOpen(scope, row)
      // Encrypted, it grows by a third. A tombstone may be longer than a short post.
      bytes += open ? Buffer.byteLength(row.activity) + 1 : (4 / 3) * (Buffer.byteLength(row.activity) + 1)
      if (bytes > budget) break
      batch[open ? 'open' : 'closed'].push(row.activity)
      if (!open) batch.placeholders.push(...placeholderFor(scope, row))
    }
    batch.covered++
  }
  return batch
}

/** For a connection that is known to end at a listed host, or not to. */
export function contentsFor({ open, closed, placeholders }: Batch, isListed: boolean): string[] {
  return [...open, ...(isListed ? closed : placeholders)]
}

function isOpen(scope: Scope, row: ObjectRow): boolean {
  const status = 'SELECT status FROM posts WHERE community = ? AND id = ?'
  if (scope.sql.value(status, scope.community.id, row.position.slice(0, 64)) === 'shown') return true
  const object = restore(row)
  const { statement } = object
  if (statement.kind === 'post') return isTombstone(object)
  if (statement.kind === 'message' || statement.kind === 'report') return false
  if (statement.kind !== 'edit') return faultOf(object, scope.facts) === undefined
  const post = findRow(scope, statement.post)
  return post?.status === 'shown' && post.version === object.id
}

function placeholderFor({ sql, community }: Scope, row: ObjectRow): string[] {
  const object = restore(row)
  const answered = 'SELECT 1 FROM posts INDEXED BY replies_by_parent WHERE community = ? AND parent = ?'
  const isNeeded = isOfKind(object, 'post') && sql.value(answered, community.id, object.id) === 1
  return isNeeded ? [JSON.stringify(tombstoneOf(object))] : []
}
