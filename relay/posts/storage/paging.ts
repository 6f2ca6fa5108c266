import { z } from 'zod'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import {
  cursorOf,
  type Keyed,
  type Order,
  type PageQuery,
  parseCursor,
  sizeOf,
} from '../../../protocol/objects/cursor.ts'

export const pageQuerySchema = z.object({
  after: z.string().max(128).optional().describe('The `next` of the page before'),
  limit: z.coerce.number().int().min(1).max(limits.pageItems.value).optional(),
})

/** The ends of queries that take `boundsOf`. */
export const older = '(time, id) < (?, ?) ORDER BY time DESC, id DESC LIMIT ?'
export const newer = '(time, id) > (?, ?) ORDER BY time, id LIMIT ?'

/** The time and id past which a page starts, and how many rows to read: one more tells whether a page follows. */
export function boundsOf(query: PageQuery, order: Order = 'newest'): [number, string, number] {
  const rows = sizeOf(query) + 1
  if (query.after === undefined) return [order === 'newest' ? Number.MAX_SAFE_INTEGER : -1, '', rows]
  const place = parseCursor(query.after)
  if (place === undefined) throw new ForaError('invalid', 'invalid_cursor', '`after` must be the `next` of a page.')
  return [place.time, place.id, rows]
}

/** `present` may drop a row, which leaves the page short. */
export function pageOf<Row extends Keyed, Item>(
  rows: readonly Row[],
  query: PageQuery,
  present: (row: Row) => Item | undefined,
): Paged<Item> {
  const kept = rows.slice(0, sizeOf(query))
  const last = rows.length > kept.length ? kept.at(-1) : undefined
  const items = kept.map(present).filter((item) => item !== undefined)
  return last === undefined ? { items } : { items, next: cursorOf(last) }
}
