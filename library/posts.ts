import * as z from 'zod'
import type { CheckedContent, CheckedPost } from '../member-client/social/checked-post.ts'
import { findPost, readFeed, readThread } from '../member-client/social/reading.ts'
import { ForaError } from '../protocol/errors.ts'
import { factsOf } from '../protocol/objects/facts.ts'
import { isPostdated, verifyObject } from '../protocol/objects/signed-object.ts'
import { isOfKind, type JudgedPost, judgePost } from '../protocol/objects/visibility.ts'
import { type CallOptions, checked, checkedOptions, pageShape } from './calls.ts'
import type { Connection } from './connection.ts'

/** A post that the community shows. A member's has been checked here: signature, key, standing and bans. */
export interface Post {
  readonly id: string
  /** A post's id, or `proposal-12`. */
  readonly parent?: string
  /** `id` is a member's DID, or a guest's actor. A guest's post rests on a host's word. */
  readonly author: { readonly id: string; readonly handle: string; readonly guest: boolean }
  readonly title?: string
  /** Markdown, as its author wrote it. It is not HTML, and not sanitised. */
  readonly text: string
  readonly warning?: string
  /** Any host serves each at `/api/v1/images/<hash>`. */
  readonly images: readonly { readonly hash: string; readonly mediaType: string; readonly alt: string }[]
  readonly published: Date
  readonly edited?: Date
}

export interface Replies {
  /** Each after the post that it answers. */
  readonly items: readonly Post[]
  /** False for a thread that is longer than a client reads. */
  readonly complete: boolean
}

export interface DirectMessage {
  readonly id: string
  /** DIDs. */
  readonly from: string
  readonly to: readonly string[]
  readonly sent: Date
  /** Missing if this device cannot open it, as when it was sent before the device was added. */
  readonly text?: string
}

export interface Page<Item> {
  readonly items: readonly Item[]
  /** Pass it as `after` for the next page. */
  readonly next?: string
}

export interface PageOptions extends CallOptions {
  readonly after?: string
  /** 20 by default. */
  readonly limit?: number
}

type Shown = Pick<CheckedPost, 'id' | 'parent' | 'time'> & { readonly content: CheckedContent }

const isShown = <T extends CheckedPost>(post: T): post is T & Shown => post.content !== undefined

function postOf({ id, parent, time, content }: Shown): Post {
  const { author, title, text, warning, images = [], edited } = content
  return {
    id,
    ...(parent && { parent }),
    author: { id: author.id, handle: author.handle, guest: author.guest },
    ...(title && { title }),
    text,
    ...(warning && { warning }),
    images: images.map(({ hash, mediaType, alt }) => ({ hash, mediaType, alt })),
    published: new Date(time),
    ...(edited && { edited: new Date(edited) }),
  }
}

function notShown(status: string): ForaError {
  return new ForaError('gone', status, `The community does not show that post (${status}).`)
}

/** @internal */
export async function listPosts({ client, call, refresh }: Connection, options: unknown): Promise<Page<Post>> {
  const { signal, ...query } = checkedOptions(pageShape, options)
  const { items, next } = await call(signal, () => refresh().then(() => readFeed(client, query)))
  return { items: items.filter(isShown).map(postOf), ...(next && { next }) }
}

/** @internal */
export async function readPost({ client, call, refresh }: Connection, id: unknown, options: unknown): Promise<Post> {
  const name = checked('id', z.string(), id)
  const post = await call(checkedOptions({}, options).signal, () => refresh().then(() => findPost(client, name)))
  if (!isShown(post)) throw notShown(post.status)
  return postOf(post)
}

/** @internal */
export async function listReplies(
  { client, call, refresh }: Connection,
  id: unknown,
  options: unknown,
): Promise<Replies> {
  const name = checked('id', z.string(), id)
  const thread = await call(checkedOptions({}, options).signal, () => refresh().then(() => readThread(client, name)))
  return { items: thread.replies.filter(isShown).map(postOf), complete: !thread.cutShort }
}

/** @internal */
export async function verifyPost(
  { client, call, refresh }: Connection,
  value: unknown,
  options: unknown,
): Promise<Post> {
  const { signal } = checkedOptions({}, options)
  const object = verifyObject(value)
  if (!isOfKind(object, 'post')) {
    throw new ForaError('invalid', 'not_a_post', `That is a signed ${object.statement.kind}, not a post.`)
  }
  if (object.community !== client.did) {
    throw new ForaError('refused', 'other_community', `That post was signed for ${object.community}.`)
  }
  if (isPostdated(object, Date.now())) throw new ForaError('refused', 'postdated', 'That post is dated in the future.')
  return call(signal, async () => {
    await refresh()
    const view = client.view()
    // Only members are looked up, so that a stranger cannot send the program off to fetch a did:web.
    const keys = view.member(object.author) ? (await client.access.members.member(object.author)).signing : {}
    const { status, time } = judgePost(
      object.id,
      [object],
      factsOf(view, () => keys),
    ) as JudgedPost
    if (status !== 'shown') throw notShown(status)
    const author = { id: object.author, handle: view.nameOf(object.author), guest: false }
    return postOf({ id: object.id, parent: object.statement.parent, time, content: { ...object.statement, author } })
  })
}
