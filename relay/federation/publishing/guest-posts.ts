import type { Change } from '../../posts/storage/changes.ts'
import { byGroup } from '../activities/builders.ts'
import { addressOf, isInCommunity } from '../activities/member-notes.ts'
import { addOf, itemOf, shareOf } from '../activities/thread-items.ts'
import type { Audience } from './audience.ts'
import { publishRemoval, publishRestoration } from './moderation.ts'

/** A guest's activity is passed on unchanged. A host that only fetched the post has none, and gives its address. */
export function publishGuestPost(audience: Audience, { kind, subject, author, news }: Change): void {
  const { community, parts } = audience
  // What waits for former followers must still be withdrawn.
  if (kind !== 'removed' && audience.reach(community.urls.group, false).length === 0) return
  const post = parts.posts.read.find(community, subject)
  if (post === undefined || !isInCommunity(post)) return
  const key = community.urls.post(post.id)
  const entry = itemOf(parts.posts, community, post)
  const original = entry?.original
  if (entry === undefined) {
    if (kind !== 'removed') return
    const url = addressOf(parts.posts, community, post.id)
    parts.outgoing.withdraw(key)
    audience.fromActor(key, byGroup(community, 'Undo', shareOf(community, { key, url })))
    publishRemoval(audience, post, url, author)
  } else if (kind === 'appeared' && news) {
    // Mastodon makes a boost of whichever Announce comes first, and a removal must be able to undo it by its id.
    audience.fromActor(key, shareOf(community, entry))
    if (original !== undefined) audience.throughGroup(key, original)
    audience.fromActor(key, addOf(community, entry))
  } else if (kind === 'edited' && original !== undefined) audience.throughGroup(key, original)
  else if (kind === 'restored') publishRestoration(audience, key)
}
