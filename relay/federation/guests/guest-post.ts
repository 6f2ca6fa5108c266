import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, originOf, publicAddress } from '../../../protocol/activitystreams/ids.ts'
import { isPublic, postTypes, type Reading } from '../../../protocol/activitystreams/read.ts'
import { idsOf, timeOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { GuestPost } from '../../posts/indexing/guest-post.ts'
import type { Guest } from '../../posts/storage/authors.ts'
import { contentOf } from './content.ts'

/** A post that names an author on its own server. */
export type OutsidePost = Reading & { readonly id: string; readonly actor: string }

/** Lemmy's private message counts as one, so that its sender is told why it is refused. */
export function isPost({ type = '' }: Reading): boolean {
  return postTypes.includes(type) || type === 'ChatMessage'
}

export function checkPost(reading: Reading): OutsidePost {
  const { id = '', actor = '' } = reading
  if (!isPost(reading)) throw new ForaError('refused', 'not_a_post', `${quoted(id)} is not a post.`)
  if (!isSameOrigin(id, actor)) {
    throw new ForaError('forbidden', 'wrong_origin', `${quoted(id)} must name an author on its own server.`)
  }
  return { ...reading, id, actor }
}

export function checkPublic(post: Reading): void {
  if (!isPublic(post)) {
    const message =
      'This community takes no private or followers-only posts from other servers. Post it publicly or unlisted.'
    throw new ForaError('refused', 'not_public', message)
  }
}

/** The name comes from the actor's own server, and the domain always from its id. */
export function guestOf({ id, username, name, icon, suspended }: RemoteActor): Guest {
  const { host, pathname } = new URL(id)
  const user = (username ?? pathname.split('/').findLast(Boolean) ?? '').replace(/[^\p{L}\p{N}_.-]/gu, '_')
  return { id, handle: `${user}@${host}`, name: name || undefined, icon, suspended }
}

/** All that is kept of a post but its place. `now` dates one that has no date. */
export function toGuestPost(post: OutsidePost, author: RemoteActor, now: number): GuestPost {
  checkPublic(post)
  const { node } = post
  const [published, updated] = [timeOf(node.published), timeOf(node.updated)]
  return {
    url: post.id,
    author: guestOf(author),
    published: published === undefined ? now : published * 1000,
    updated: updated && updated * 1000,
    group: post.audience.find(originOf),
    unlisted: (idsOf(node.cc).includes(publicAddress) && !idsOf(node.to).includes(publicAddress)) || undefined,
    ...contentOf(node, post.type),
  }
}
