import type { Change } from '../../posts/storage/changes.ts'
import { byGroup } from '../activities/builders.ts'
import { addressOf, isInCommunity } from '../activities/member-notes.ts'
import { addOf, entryOf, shareOf } from '../activities/thread-items.ts'
import type { Channels } from './audience.ts'
import { publishRemoval, publishRestoration } from './moderation.ts'

/** A guest's activity is passed on unchanged. A host that only fetched the post has none, and gives its address. */
export function publishGuestPost(channels: Channels, { kind, subject, author, news }: Change): void {
  const { community, parts } = channels
  // What waits for former followers must still be withdrawn.
  if (kind !== 'removed' && channels.reach(community.urls.group, false).length === 0) return
  const post = parts.posts.read.find(community, subject)
  if (post === undefined || !isInCommunity(post)) return
  const key = community.urls.post(post.id)
  const entry = entryOf(parts.posts, community, post)
  const original = entry?.original
  if (entry === undefined) {
    if (kind !== 'removed') return
    const url = addressOf(parts.posts, community, post.id)
    parts.outgoing.withdraw(key)
    channels.fromActor(key, byGroup(community, 'Undo', shareOf(community, { key, url })))
    publishRemoval(channels, post, url, author)
  } else if (kind === 'appeared' && news) {
    // Mastodon makes a boost of whichever Announce comes first, and a removal must be able to undo it by its id.
    channels.fromActor(key, shareOf(community, entry))
    if (original !== undefined) channels.throughGroup(key, original)
    channels.fromActor(key, addOf(community, entry))
  } else if (kind === 'edited' && original !== undefined) channels.throughGroup(key, original)
  else if (kind === 'restored') publishRestoration(channels, key)
}
