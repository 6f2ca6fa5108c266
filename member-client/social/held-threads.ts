import type { Paged } from '../../protocol/objects/answers.ts'
import { pagedSchema, postSchema } from '../../protocol/objects/answers.ts'
import { type PageQuery, sizeOf } from '../../protocol/objects/cursor.ts'
import { isGuestPostId } from '../../protocol/objects/ids.ts'
import { type CheckedPost, checkClaims, judgeCopies } from './checked-post.ts'
import { Checker } from './checker.ts'
import type { Participant } from './participant.ts'
import { mergePage } from './post-pages.ts'
import { askSeveral } from './several-hosts.ts'

/** For an enforcer: guests' threads that wait to be let in, newest first. What they say rests on a host's word. */
export async function readHeldThreads(
  { community, identity }: Participant,
  query: PageQuery = {},
): Promise<Paged<CheckedPost>> {
  const checker = new Checker(community)
  const call = { as: identity, query: { after: query.after, limit: sizeOf(query) } }
  const pages = await askSeveral(community, async (host) => {
    const { items, next } = await host.json('held', pagedSchema(postSchema), call)
    const claims = items.slice(0, call.query.limit).filter(({ id }) => isGuestPostId(id))
    return { next, copies: await checkClaims(checker, host.origin, claims) }
  })
  const posts = pages.flatMap(({ value }) => value.copies).map((copy) => judgeCopies(checker, [copy]))
  const waiting = new Map(
    posts
      .filter(({ content }) => content)
      .map((post) => [post.id, { ...post, status: 'disallowed' as const, awaiting: 'enforcer' as const }]),
  )
  return mergePage([...waiting.values()], pages, query, 'newest')
}
