import type { Post } from '../../../protocol/objects/answers.ts'
import { isGuestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { Change } from '../../posts/storage/changes.ts'
import { add, announce, create, inCommunity, share } from '../activities/builders.ts'
import { addressOf, isInCommunity, memberNote } from '../activities/member-notes.ts'
import { type LocalActor, personOf } from '../actors/local-actor.ts'
import { isHome } from '../followers/home-host.ts'
import type { Audience } from './audience.ts'
import { publishRemoval, publishRestoration } from './moderation.ts'

/** Every host does this for its own followers, wherever the post was written, so each follower gets it once. */
export function publishMemberPost(audience: Audience, { kind, subject, author, news }: Change): void {
  const { community, parts } = audience
  const post = parts.posts.read.find(community, subject)
  const person = personOf(community, author)
  if (post === undefined || person === undefined) return
  const note = memberNote(parts.posts, community, post)
  const guest = guestToTell(audience, person, post.parent)
  const placed = isInCommunity(post)
  if (note === undefined) {
    if (kind === 'removed') publishDeletion(audience, post, person)
  } else if (kind === 'appeared' && news) {
    if (placed) {
      audience.fromActor(note.id, announce(community, note))
      audience.fromActor(note.id, share(community, note.id, note.published))
      if (post.parent !== undefined) audience.fromActor(note.id, add(community, note, post.root))
    }
    audience.fromActor(note.id, create(note), { guest })
  } else if (kind === 'edited') {
    const update = { ...inCommunity(community, person.id, 'Update', note), cc: note.cc, audience: note.audience }
    if (placed) audience.throughGroup(note.id, update)
    // Mastodon ignores an Update or a Delete inside an Announce.
    audience.fromActor(note.id, update, { wide: placed, guest })
  } else if (kind === 'restored') {
    const deletion = parts.outgoing.latest(note.id, 'Delete', person.id)
    if (placed) publishRestoration(audience, note.id)
    if (deletion)
      audience.fromActor(note.id, inCommunity(community, person.id, 'Undo', deletion), { wide: placed, guest })
  }
}

export function publishLike(audience: Audience, { subject: id, author, undone, news }: Change): void {
  const { community, parts } = audience
  const person = personOf(community, author)
  if (person === undefined || !parts.posts.read.has(community, id)) return
  const url = addressOf(parts.posts, community, id)
  const subject = `like ${person.id} ${url}`
  const like = undone
    ? parts.outgoing.latest(subject, 'Like', person.id)
    : inCommunity(community, person.id, 'Like', url)
  if (like === undefined || !(news || undone)) return
  const activity = undone ? inCommunity(community, person.id, 'Undo', like) : like
  const post = parts.posts.read.find(community, id)
  const guest = guestToTell(audience, person, id)
  if (post === undefined || isInCommunity(post)) audience.throughGroup(subject, activity)
  if (guest !== undefined) audience.toGuest(subject, activity, guest)
}

/** Whatever hid the post, Mastodon drops its copy only on the author's word. */
function publishDeletion(audience: Audience, post: Post, person: LocalActor): void {
  const { community, parts } = audience
  const url = community.urls.post(post.id)
  const deletion = inCommunity(community, person.id, 'Delete', url)
  const placed = isInCommunity(post)
  const { parent } = post
  const guest = parent && isGuestPostId(parent) ? parts.posts.read.authorOf(community, parent)?.id : undefined
  parts.outgoing.withdraw(url)
  if (placed && post.status === 'deleted') audience.throughGroup(url, deletion)
  if (placed) publishRemoval(audience, post, url, person.member as string)
  audience.fromActor(url, deletion, { wide: placed, guest })
}

/**
 * The author of a guest's post hears from one host only: the one to which they sent their reply, or, for a thread
 * of their own, the member's home.
 */
function guestToTell({ community, parts }: Audience, person: LocalActor, id: PostId | undefined): string | undefined {
  const { guests, read } = parts.posts
  const post = id !== undefined && isGuestPostId(id) ? read.find(community, id) : undefined
  const stored = post && guests.get(community, post.id)
  if (post === undefined || stored === undefined) return undefined
  return (isInCommunity(post) ? stored.activity !== undefined : isHome(read, person)) ? stored.author.id : undefined
}
