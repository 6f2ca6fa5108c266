import { hash } from 'node:crypto'
import { guestStatus } from '../../../protocol/objects/guests.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Guest } from '../storage/authors.ts'
import type { Scope } from '../storage/store.ts'
import { findRow, type IndexedPost } from './post-index.ts'

/** A post from another server, as fetched from it or signed by it. */
export interface GuestPost {
  /** Its id on its own server, in normal form. */
  readonly url: string
  readonly author: Guest
  /** Without one it is no part of the community, and appears only in the timelines of members who follow its author. */
  readonly parent?: PostId
  /** In milliseconds. */
  readonly published: number
  readonly updated?: number
  readonly title?: string
  readonly warning?: string
  readonly text: string
  /** Already sanitised. */
  readonly html: string
  /** The activity that brought it, for passing on. */
  readonly activity?: unknown
}

/** Undefined when it is unknown or deleted. */
export function readGuestPost({ sql, community }: Scope, id: PostId): GuestPost | undefined {
  const post = sql.value<string>('SELECT post FROM guest_posts WHERE community = ? AND id = ?', community.id, id)
  return post ? JSON.parse(post) : undefined
}

export function indexedGuestPost(scope: Scope, id: PostId, author: number): IndexedPost {
  const post = readGuestPost(scope, id)
  const row = findRow(scope, id)
  return {
    id,
    author,
    guest: true,
    parent: post?.parent ?? row?.parent ?? undefined,
    time: post?.published ?? row?.time ?? 0,
    status: guestStatus(scope.view, id, post),
    version: hash('sha256', JSON.stringify([post?.title, post?.warning, post?.html]), 'base64url'),
    evidence: [],
    words: post?.parent === undefined ? [] : [post.title, post.warning, post.text],
  }
}
