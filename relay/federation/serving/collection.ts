import type { Context } from 'hono'
import type { Paged } from '../../../protocol/objects/answers.ts'
import type { Published } from './json-ld.ts'

export interface Collection {
  readonly id: string
  /** What the collection says of itself, beside its items. */
  readonly about?: object
  size(): number
  page(after: string | undefined): Paged<unknown>
}

const firstPage = 'first'

/** The collection, or the page of it that the request names. */
export function collectionFor(c: Context, { id, about, size, page }: Collection): Published {
  const asked = c.req.query('page')
  const { items, next } = page(asked === firstPage ? undefined : asked)
  const link = (name: string | undefined): string | undefined => name && `${id}?page=${encodeURIComponent(name)}`
  if (asked !== undefined) {
    return { id: link(asked) ?? id, type: 'OrderedCollectionPage', partOf: id, orderedItems: items, next: link(next) }
  }
  // Lemmy follows no pages, so the first items are also in the collection itself.
  return {
    id,
    type: 'OrderedCollection',
    ...about,
    totalItems: size(),
    orderedItems: items,
    first: link(next && firstPage),
  }
}
