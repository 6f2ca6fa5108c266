import type { Post } from '../../../protocol/objects/answers.ts'
import { byGroup, inCommunity } from '../activities/builders.ts'
import { targetOf } from '../activities/thread-urls.ts'
import type { Audience } from './audience.ts'

const reasons: Readonly<Record<Exclude<Post['status'], 'shown'>, string>> = {
  deleted: 'Deleted by its author',
  removed: 'Removed by the community',
  disallowed: 'The community does not allow posts of this kind',
  banned: 'Its author is banned',
  compromised_key: 'Signed with a key that was compromised',
  unknown_key: "Signed with a key that is not its author's",
  not_member: 'Its author is not a member',
}

/** Takes a post that is no longer shown out of its thread, and out of Lemmy's copy of the community. */
export function publishRemoval(audience: Audience, post: Post, url: string, author: string): void {
  const { community } = audience
  if (post.status === 'shown') return
  const key = community.urls.post(post.id)
  const isGuest = key !== url
  // A member's own Delete is announced instead. A guest's reaches only one host, so the Service speaks for it.
  if (post.status !== 'deleted' || isGuest) {
    const view = community.view()
    const ban = view.ban('post', post.id) ?? view.ban(isGuest ? 'guest' : 'member', author)
    // To Lemmy, a Delete with a summary is a moderator's.
    const summary = ban?.reason || reasons[post.status]
    // Its own Lemmy would take it for a moderator's removal, which the author could not undo.
    const except = post.status === 'deleted' ? url : undefined
    audience.throughGroup(
      key,
      { ...inCommunity(community, community.urls.service, 'Delete', url), summary },
      { except },
    )
  }
  if (post.parent === undefined) return
  audience.fromActor(key, { ...byGroup(community, 'Remove', url), target: targetOf(community, post.root, 'context') })
}

/** Lemmy shows the post again. Says whether the Service had removed it. */
export function publishRestoration(audience: Audience, key: string): boolean {
  const { community, parts } = audience
  const removal = parts.outgoing.latest(key, 'Delete', community.urls.service)
  if (removal !== undefined) audience.throughGroup(key, inCommunity(community, community.urls.service, 'Undo', removal))
  return removal !== undefined
}
