import type { Post } from '../../../protocol/objects/answers.ts'
import type { Change } from '../../posts/storage/changes.ts'
import { byGroup, inCommunity, share } from '../activities/builders.ts'
import { addressOf } from '../activities/member-notes.ts'
import { standInNote, standInUrl } from '../activities/stand-in.ts'
import { addOf, announceOf, itemOf, shareOf, type ThreadItem } from '../activities/thread-items.ts'
import type { Audience } from './audience.ts'
import { publishRemoval, publishRestoration } from './moderation.ts'

/** A guest's activity is passed on unchanged. A host that only fetched the post has none, and gives its address. */
export function publishGuestPost(audience: Audience, { kind, subject, author, news }: Change): void {
  const { community, parts } = audience
  // What waits for former followers must still be withdrawn.
  if (kind === 'appeared' && audience.reach(community.urls.group, false).length === 0) return
  const post = parts.posts.read.find(community, subject)
  if (post === undefined || post.outside) return
  const item = itemOf(parts.posts, community, post)
  if (item === undefined && kind === 'removed') publishHiding(audience, post, author)
  if (item === undefined) return

  const { key, url, original } = item
  if (kind === 'appeared' && news) publishNew(audience, post, item)
  if (kind === 'restored') {
    publishRestoration(audience, key)
    boost(audience, post, item)
  }
  if (kind !== 'edited') return
  publishNew(audience.withdrawVersion(key), post, item)
  const standIn = standInNote(community, post)
  if (standIn)
    audience.fromActor(key, inCommunity(community, standIn.attributedTo, 'Update', standIn), {
      wide: true,
      except: url,
    })
  if (original === undefined) return
  audience.throughGroup(key, original)
  // Mastodon ignores an Update inside an Announce.
  audience.forward(key, original, author)
}

function publishNew(audience: Audience, post: Post, item: ThreadItem): void {
  const { community } = audience
  // Mastodon makes a boost of whichever Announce comes first, and a removal must be able to undo it by its id.
  boost(audience, post, item)
  const wrapped = announceOf(community, item)
  if (wrapped !== undefined) audience.fromActor(item.key, wrapped)
  if (post.parent !== undefined) audience.fromActor(item.key, addOf(community, item))
}

/** Only a first post goes into followers' home feeds, and only if its author let it be listed. */
function boost(audience: Audience, { id, parent }: Post, item: ThreadItem): void {
  const { community, parts } = audience
  if (parent !== undefined || parts.posts.guests.get(community, id)?.unlisted) return
  audience.fromActor(item.key, shareOf(community, item))
  audience.fromActor(item.key, share(community, standInUrl(community, id)), { except: item.url })
}

function publishHiding(audience: Audience, post: Post, author: string): void {
  const { community, parts } = audience
  const key = community.urls.post(post.id)
  const url = addressOf(parts.posts, community, post.id)
  parts.outgoing.withdraw(key)
  // Also for a reply, which the first release boosted.
  audience.fromActor(key, byGroup(community, 'Undo', shareOf(community, { key, url })))
  publishRemoval(audience, post, url, author)
  if (post.parent !== undefined) return
  const deletion = inCommunity(community, community.urls.service, 'Delete', standInUrl(community, post.id))
  audience.fromActor(standInUrl(community, post.id), deletion, { wide: true, except: url })
}
