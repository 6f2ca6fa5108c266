import type { FC } from 'hono/jsx'
import type { Paged } from '../../protocol/objects/answers.ts'
import { usePage, withQuery } from '../page-context.ts'

export const pageSize = 25

/** Reads one item more than a page, which tells whether another follows. */
export function paged<Item>(
  read: (limit: number) => Item[],
  keyOf: (item: Item) => string | number,
  size: number = pageSize,
): Paged<Item> {
  const items = read(size + 1)
  const last = items.length > size ? items[size - 1] : undefined
  return { items: items.slice(0, size), next: last === undefined ? undefined : `${keyOf(last)}` }
}

interface PagerProps {
  readonly next?: string
  readonly label: string
  /** The query parameter, for a page with several lists. */
  readonly name?: string
}

export const Pager: FC<PagerProps> = ({ next, label, name = 'after' }) => {
  const { url } = usePage()
  const at = (cursor?: string): string =>
    withQuery(url.pathname, { ...Object.fromEntries(url.searchParams), [name]: cursor })
  const isLater = url.searchParams.has(name)
  if (next === undefined && !isLater) return null
  return (
    <nav class="pager" aria-label={label}>
      {isLater && <a href={at()}>Back to the start</a>}
      {next !== undefined && (
        <a class="button" rel="next" href={at(next)}>
          {label}
        </a>
      )}
    </nav>
  )
}
