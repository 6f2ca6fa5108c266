// Merges the same page from several hosts. Cursors are a time and an id, which mean the same on every host.
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Paged, pagedSchema, postSchema } from '../../protocol/objects/answers.ts'
import {
  comparePlaces,
  cursorOf,
  type Keyed,
  type Order,
  type PageQuery,
  parseCursor,
  sizeOf,
} from '../../protocol/objects/cursor.ts'
import type { PostId } from '../../protocol/objects/ids.ts'
import { type CheckedPost, checkClaims, judgeCopies, type PostCopy } from './checked-post.ts'
import type { Checker } from './checker.ts'
import { type Call, HostCalls } from './host-calls.ts'
import { askSeveral, type HostAnswer, hostMisbehaviour } from './several-hosts.ts'

export interface PostList extends Call {
  readonly path: string
  readonly order?: Order
  /** Whether a post belongs in the list. */
  readonly holds: (post: CheckedPost) => boolean
}

const pageSchema = pagedSchema(postSchema)

export async function readPostPage(checker: Checker, list: PostList, query: PageQuery): Promise<Paged<CheckedPost>> {
  const { path, order = 'newest', holds } = list
  const limit = sizeOf(query)
  const pages = await askSeveral(checker.community, async (host) => {
    const call = { ...list, query: { ...list.query, after: query.after, limit } }
    const { items, next } = await host.json(path, pageSchema, call)
    if (items.length > limit) throw hostMisbehaviour(host.origin, 'sent more than was asked for')
    return { items: await checkClaims(checker, host.origin, items), next }
  })
  const copies = new Map<PostId, [PostCopy, ...PostCopy[]]>()
  for (const copy of pages.flatMap(({ value }) => value.items)) {
    const { id } = copy.claim
    if (copies.has(id)) copies.get(id)?.push(copy)
    else copies.set(id, [copy])
  }
  const judge = (): CheckedPost[] => [...copies.values()].map((each) => judgeCopies(checker, each)).filter(holds)
  const page = mergePage(judge(), pages, query, order)

  // A host that lacks a post may know of its deletion, which the host that shows it may be withholding.
  const inquiries = pages.map((each) => inquire(checker, each, page.items, order))
  for (const copy of (await Promise.all(inquiries)).flat()) copies.get(copy.claim.id)?.push(copy)
  const onPage = new Set(page.items.map(({ id }) => id))
  return {
    ...page,
    items: judge()
      .filter(({ id }) => onPage.has(id))
      .sort(comparePlaces(order)),
  }
}

/** The first items of all hosts' pages together. */
export function mergePage<Item extends Keyed>(
  items: readonly Item[],
  pages: readonly HostAnswer<{ readonly next?: string }>[],
  query: PageQuery,
  order: Order,
): Paged<Item> {
  const compare = comparePlaces(order)
  const after = query.after === undefined ? undefined : parseCursor(query.after)
  const isAhead = (place: Keyed): boolean => after === undefined || compare(place, after) > 0
  const ahead = items.filter(isAhead).sort(compare)
  const kept = ahead.slice(0, sizeOf(query))
  const ends = pages.flatMap(({ value }) => parseCursor(value.next ?? '') ?? []).filter(isAhead)
  // The nearest end would let one host hold the reader in place.
  const last = kept.at(-1) ?? ends.sort(compare).at(-1)
  return last && (ends.length > 0 || ahead.length > kept.length)
    ? { items: kept, next: cursorOf(last) }
    : { items: kept }
}

/** Asks a host about the posts that its page should have held, and blames it for those that it cannot account for. */
async function inquire(
  checker: Checker,
  { host, value: { items, next } }: HostAnswer<Paged<PostCopy>>,
  merged: readonly CheckedPost[],
  order: Order,
): Promise<PostCopy[]> {
  const { community } = checker
  const end = parseCursor(next ?? '')
  const sent = new Set(items.map(({ claim }) => claim.id))
  const lacking = merged.filter(
    (post) =>
      post.content?.author.guest === false && !sent.has(post.id) && !(end && comparePlaces(order)(post, end) > 0),
  )
  const calls = new HostCalls(community, host)
  const deadline = setTimeout(() => calls.abandon(), limits.laggardMs.value)
  const ask = async ({ id }: CheckedPost): Promise<PostCopy[]> => {
    try {
      return await checkClaims(checker, host, [await calls.json(`posts/${id}`, postSchema)])
    } catch (error) {
      if (error instanceof ForaError) return []
      throw error
    }
  }
  const found = (await Promise.all(lacking.map(ask)).finally(() => clearTimeout(deadline))).flat()
  const changed = new Set(
    found.flatMap(({ claim, objects }) => (objects.some(({ id }) => id !== claim.id) ? claim.id : [])),
  )
  const settled = Date.now() - limits.replicationSeconds.value * 1000
  const withheld = lacking.filter(({ id, time }) => !changed.has(id) && time < settled)
  if (withheld.length > 0) {
    const message = `${host} lacks or withholds ${withheld.length} of the posts that other hosts show.`
    community.access.hosts.blame(host, new ForaError('untrustworthy', 'host_withholds', message))
  }
  return found
}
