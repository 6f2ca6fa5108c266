import { hash } from 'node:crypto'
import type { Did } from '../../../protocol/did.ts'
import { admitsThread, guestStatus } from '../../../protocol/objects/guests.ts'
import { isGuestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { PostStatus } from '../../../protocol/objects/visibility.ts'
import type { Guest } from '../storage/authors.ts'
import { hasMark } from '../storage/marks.ts'
import type { Scope } from '../storage/store.ts'
import { findRow, type IndexedPost, placeUnder } from './post-index.ts'

/** A post from another server, as fetched from it or signed by it. */
export interface GuestPost {
  /** Its id on its own server, in normal form. */
  readonly url: string
  readonly author: Guest
  /** Without either of these it is outside the community, and appears only in members' timelines. */
  readonly parent?: PostId
  readonly startsThread?: boolean
  /** The Group on another server in which it was posted. */
  readonly group?: string
  /** The members whom it mentions. */
  readonly mentions?: readonly Did[]
  /** Its author has asked that it stay out of public timelines. */
  readonly unlisted?: boolean
  /** In milliseconds. */
  readonly published: number
  readonly updated?: number
  readonly title?: string
  readonly warning?: string
  readonly text: string
  /** Already sanitised. */
  readonly html: string
  /** On other servers. Readers get them through the host. */
  readonly pictures?: readonly { readonly url: string; readonly mediaType: string; readonly alt: string }[]
  /** Its author deleted it, and has brought it back. */
  readonly restored?: boolean
  /** The activity that brought it, for passing on. */
  readonly activity?: unknown
}

/** After FROM: the threads that guests have started in a community and that it does not show yet. */
export const heldThreads = `posts INDEXED BY held_threads
  WHERE community = ? AND guest AND parent IS NULL AND NOT outside AND status = 'disallowed'`

/** Undefined when it is unknown or deleted. */
export function readGuestPost({ sql, community }: Scope, id: PostId): GuestPost | undefined {
  const post = sql.value<string>('SELECT post FROM guest_posts WHERE community = ? AND id = ?', community.id, id)
  return post ? JSON.parse(post) : undefined
}

export function statusOf(scope: Scope, id: PostId, author: number, post: GuestPost | undefined): PostStatus {
  const thread = post && guestThreadOf(scope, id, post)
  const isAdmitted = thread === undefined || admitsThread(scope.view, () => hasMark(scope, 'accept', thread))
  return guestStatus(scope.view, id, post && { ...post, author: scope.authors.guestAt(author) }, isAdmitted)
}

/** Guests' answers to a held thread wait with it, or its author could spread it by answering. */
function guestThreadOf(scope: Scope, id: PostId, { parent, startsThread }: GuestPost): PostId | undefined {
  if (parent === undefined) return startsThread ? id : undefined
  const place = isGuestPostId(parent) ? placeUnder(scope, parent) : undefined
  return place && !place.outside && isGuestPostId(place.root) ? place.root : undefined
}

export function indexedGuestPost(
  scope: Scope,
  id: PostId,
  author: number,
  post = readGuestPost(scope, id),
): IndexedPost {
  // A post that is gone keeps its place.
  const row = post === undefined ? findRow(scope, id) : undefined
  const { title, warning, text, html, pictures, startsThread, parent = row?.parent ?? undefined } = post ?? {}
  return {
    id,
    author,
    guest: true,
    outside: post === undefined ? !!row?.outside : !startsThread,
    parent,
    time: post?.published ?? row?.time ?? 0,
    status: statusOf(scope, id, author, post),
    version: hash('sha256', JSON.stringify([title, warning, html, ...(pictures ?? [])]), 'base64url'),
    evidence: [],
    words: parent === undefined && !startsThread ? [] : [title, warning, text],
  }
}
