import type { Author, Post } from '../../protocol/objects/answers.ts'
import { guestStatus } from '../../protocol/objects/guests.ts'
import { guestPostId, isGuestPostId, type PostId } from '../../protocol/objects/ids.ts'
import type { SignedObject } from '../../protocol/objects/signed-object.ts'
import type { Content } from '../../protocol/objects/statements.ts'
import { judgePost, type PostStatus } from '../../protocol/objects/visibility.ts'
import type { Checker } from './checker.ts'
import { hostMisbehaviour } from './several-hosts.ts'

export interface CheckedContent extends Content {
  /** A member's handle comes from the chain. */
  readonly author: Author
  readonly edited?: number
  /** A guest's post on its own server. Nothing but a host's word says that it reads so there. */
  readonly url?: string
}

/** A post as this client has judged it. */
export interface CheckedPost {
  readonly id: PostId
  readonly parent?: PostId
  /** In milliseconds. */
  readonly time: number
  readonly status: PostStatus
  /** Why a guest's post is not shown, on the word of `host`. */
  readonly awaiting?: Post['awaiting']
  /** Only while it is shown. */
  readonly content?: CheckedContent
  /** These, and both counts, rest on the word of `host`. */
  readonly active?: number
  readonly pinned?: boolean
  readonly locked?: boolean
  readonly replies: number
  readonly likes: number
  readonly host: string
}

/** What one host says about a post, with those of its objects that hold. */
export interface PostCopy {
  readonly host: string
  readonly claim: Post
  readonly objects: readonly SignedObject[]
}

export async function checkClaims(checker: Checker, host: string, claims: readonly Post[]): Promise<PostCopy[]> {
  return Promise.all(
    claims.map(async (claim) => {
      if (claim.content !== undefined && isGuestPostId(claim.id) && !isGuestsOwn(claim)) {
        throw hostMisbehaviour(host, `passed off a post as a guest's (${claim.id})`)
      }
      const objects = await checker.objects(host, claim.objects)
      const isVouchedFor =
        objects.length < claim.objects.length ||
        objects.some(({ id, statement }) => id === claim.id && statement.kind === 'post')
      if (claim.status === 'shown' && !isGuestPostId(claim.id) && !isVouchedFor) {
        throw hostMisbehaviour(host, `showed a post without its author's signature (${claim.id})`)
      }
      return { host, claim, objects }
    }),
  )
}

/** Judges a post by what all hosts sent, so that an edit or a deletion counts if any one of them has it. */
export function judgeCopies(checker: Checker, copies: readonly [PostCopy, ...PostCopy[]]): CheckedPost {
  const { host, claim } = copies.find((each) => each.claim.status === 'shown') ?? copies[0]
  const { id, replies, likes, active, pinned, locked } = claim
  const told = {
    id,
    replies,
    likes,
    active,
    pinned,
    locked,
    host,
    parent: claim.parent,
    time: claim.time,
    ...(claim.awaiting && { awaiting: claim.awaiting }),
  }
  const view = checker.community.view()

  if (isGuestPostId(id) && claim.content !== undefined) {
    const { author, title, warning, text, edited, url } = claim.content
    const status = guestStatus(view, id, { author, parent: claim.parent })
    // The server's name comes from the actor's id, so that no guest can be shown as a member.
    const handle = `${author.handle.split('@', 1)[0]}@${new URL(author.id).host}`
    const content = { author: { id: author.id, handle, guest: true }, title, warning, text, edited, url }
    return status === 'shown' ? { ...told, status, content } : { ...told, status }
  }

  const judged = judgePost(
    id,
    copies.flatMap(({ objects }) => objects),
    checker.facts,
  )
  if (judged === undefined) return { ...told, status: claim.status === 'shown' ? 'unknown_key' : claim.status }
  const { post, edit, status, time } = judged
  const placed = { ...told, status, time, parent: post.statement.parent }
  if (status !== 'shown') return placed
  const { title, warning, text, images, documents } = judged.content
  const author = { id: post.author, handle: view.nameOf(post.author), guest: false }
  return { ...placed, content: { author, title, warning, text, images, documents, edited: edit?.published } }
}

function isGuestsOwn({ id, content }: Post): boolean {
  const [url = '', author = ''] = [content?.url, content?.author.id]
  return /^https?:/.test(author) && URL.canParse(author) && guestPostId(url) === id
}
