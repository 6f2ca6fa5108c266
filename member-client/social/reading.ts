// Every post that these return was checked here: its signature, its author's key and standing, and the bans.
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Paged, postSchema } from '../../protocol/objects/answers.ts'
import type { PageQuery } from '../../protocol/objects/cursor.ts'
import { type PostId, proposalOf } from '../../protocol/objects/ids.ts'
import { identifyFile } from '../../protocol/objects/images.ts'
import { type CheckedPost, checkClaims, judgeCopies, type PostCopy } from './checked-post.ts'
import { Checker } from './checker.ts'
import type { CommunityConnection, Participant } from './participant.ts'
import { readPostPage } from './post-pages.ts'
import { askOne, askSeveral, hostMisbehaviour } from './several-hosts.ts'

export interface Thread {
  readonly root: PostId
  /** Undefined under a proposal. */
  readonly first?: CheckedPost
  /** Each after the post that it answers. A hidden one that was answered keeps its place. */
  readonly replies: readonly (CheckedPost & { readonly depth: number })[]
  /** Whether the thread is longer than a client reads. */
  readonly cutShort: boolean
}

const isShown = (post: CheckedPost): boolean => post.content !== undefined

/** The first posts of threads, newest first. */
export function readFeed(community: CommunityConnection, query: PageQuery = {}): Promise<Paged<CheckedPost>> {
  const holds = (post: CheckedPost): boolean => isShown(post) && post.parent === undefined
  return readPostPage(new Checker(community), { path: 'feed', holds }, query)
}

export function readPostsBy(
  community: CommunityConnection,
  member: Did,
  query: PageQuery = {},
): Promise<Paged<CheckedPost>> {
  const path = `members/${encodeURIComponent(member)}/posts`
  return readPostPage(new Checker(community), { path, holds: (post) => post.content?.author.id === member }, query)
}

export function searchPosts(
  community: CommunityConnection,
  words: string,
  query: PageQuery = {},
): Promise<Paged<CheckedPost>> {
  return readPostPage(new Checker(community), { path: 'search', query: { q: words }, holds: isShown }, query)
}

/** Posts by those whom the member follows, and replies to the member. */
export function readTimeline({ community, identity }: Participant, query: PageQuery = {}): Promise<Paged<CheckedPost>> {
  return readPostPage(new Checker(community), { path: 'timeline', as: identity, holds: isShown }, query)
}

/** By its id, the start of its id, or its address on any host; shown or not. */
export async function findPost(community: CommunityConnection, name: string): Promise<CheckedPost> {
  const [, start] = /(?:^|\/posts\/|^urn:fora:)([0-9a-f]{4,64})(?:[/?#].*)?$/.exec(name.trim().toLowerCase()) ?? []
  if (start === undefined) {
    throw new ForaError('invalid', 'invalid_post', `${quoted(name)} is not a post's id or address.`)
  }
  const checker = new Checker(community)
  const answers = await askSeveral(community, async (host) => {
    const claim = await host.json(`posts/${start}`, postSchema)
    if (!claim.id.startsWith(start)) throw hostMisbehaviour(host.origin, 'answered with another post')
    return checkClaims(checker, host.origin, [claim])
  })
  const copies = answers.flatMap(({ value }) => value)
  // Anyone can make up a hidden post, so one that is shown comes first.
  const shown = copies.filter(({ claim }) => claim.status === 'shown')
  const [id, other] = new Set((shown.length > 0 ? shown : copies).map(({ claim }) => claim.id))
  if (other !== undefined) {
    throw new ForaError('invalid', 'ambiguous_post', `Several posts start with ${quoted(start)}. Give more of the id.`)
  }
  return judgeCopies(checker, copies.filter(({ claim }) => claim.id === id) as [PostCopy, ...PostCopy[]])
}

/** The id of a post, or of a proposal written as `proposal-12`. */
export async function findPostId(community: CommunityConnection, name: string): Promise<PostId> {
  const proposal = proposalOf(name.trim())
  if (proposal === undefined) return (await findPost(community, name)).id
  if (Number.isSafeInteger(proposal) && proposal > 0 && community.view().proposal(proposal))
    return `proposal-${proposal}`
  throw new ForaError('notFound', 'unknown_proposal', `There is no ${quoted(name)}.`)
}

/** The whole thread that a post is in, or the comments on a proposal. */
export async function readThread(community: CommunityConnection, name: string): Promise<Thread> {
  let root = proposalOf(name.trim()) === undefined ? name : await findPostId(community, name)
  let first: CheckedPost | undefined
  // Up the signed links, since a host could name any post as the root.
  for (let depth = 0; first === undefined && proposalOf(root) === undefined; depth++) {
    const post = await findPost(community, root)
    if (post.parent === undefined || depth > limits.replyDepth.value) first = post
    root = first?.id ?? (post.parent as PostId)
  }

  const checker = new Checker(community)
  const list = { path: `posts/${root}/thread`, order: 'oldest', holds: ({ id }: CheckedPost) => id !== root } as const
  const answersTo = new Map<PostId | undefined, Map<PostId, CheckedPost>>()
  let after: string | undefined
  for (let pages = 0; pages === 0 || (after !== undefined && pages < limits.threadPages.value); pages++) {
    const page = await readPostPage(checker, list, { after, limit: limits.pageItems.value })
    for (const post of page.items)
      answersTo.set(post.parent, (answersTo.get(post.parent) ?? new Map()).set(post.id, post))
    after = page.next
  }
  // Only what hangs from the root, which leaves out replies from other threads.
  const placed = new Set<PostId>()
  const below = (parent: PostId, depth: number): Thread['replies'] =>
    [...(answersTo.get(parent)?.values() ?? [])].flatMap((post) => {
      if (placed.has(post.id) || depth > limits.replyDepth.value) return []
      placed.add(post.id)
      const deeper = below(post.id, depth + 1)
      return isShown(post) || deeper.length > 0 ? [{ ...post, depth }, ...deeper] : []
    })
  return { root, first, replies: below(root, 1), cutShort: after !== undefined }
}

/** The file that a post names, from any host that has it unaltered. */
export function readImage(community: CommunityConnection, hash: string): Promise<Uint8Array> {
  return askOne(community, async (host) => checkImage(host.origin, hash, await host.file(`/api/v1/images/${hash}`)))
}

export function checkImage(host: string, hash: string, bytes: Uint8Array): Uint8Array {
  try {
    if (identifyFile(bytes).hash === hash) return bytes
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
  }
  throw hostMisbehaviour(host, `sent another file as the image ${hash}`)
}
