import type { Post } from '../../../protocol/objects/answers.ts'
import { isGuestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { Change } from '../../posts/storage/changes.ts'
import { add, announce, create, forForums, inCommunity, type Note, share } from '../activities/builders.ts'
import { addressOf, memberNote, outsideGroupOf, outsidersOf } from '../activities/member-notes.ts'
import { type LocalActor, personOf } from '../actors/local-actor.ts'
import { speaksFor } from '../followers/home-host.ts'
import type { Activity } from '../serving/json-ld.ts'
import type { Audience } from './audience.ts'
import { publishRemoval, publishRestoration } from './moderation.ts'

/** Every host does this for its own followers, wherever the post was written, so each follower gets it once. */
export function publishMemberPost(audience: Audience, { kind, subject, author, news }: Change): void {
  const { community, parts } = audience
  const post = parts.posts.read.find(community, subject)
  const person = personOf(community, author)
  if (post === undefined || person === undefined) return
  const note = memberNote(parts.posts, community, post)
  if (note === undefined && kind === 'removed') publishDeletion(audience, post, person)
  if (note === undefined || kind === 'removed') return
  const isNews = kind !== 'appeared' || news
  parts.mentions.keepLooking(community, post.id, post.content?.text ?? '', isNews)
  if (!isNews) return
  const named = tellsOutsiders(audience, person, post.parent) ? outsidersOf(community, note) : []
  const added = parts.mentions.addRecipients(community, post.id, named)
  if (kind === 'appeared') publishNew(audience, post, note, named)
  else if (kind === 'restored') publishReturn(audience, post, note, person)
  else {
    publishNew(audience.withdrawVersion(note.id), post, note, named)
    audience.toGuests(note.id, create(note), added)
    publishEdit(audience, post, note, person)
  }
}

function publishEdit(audience: Audience, post: Post, note: Note, person: LocalActor): void {
  const guests = audience.parts.mentions.recipientsOf(audience.community, post.id)
  const update = (object: Note): Activity => ({ ...byMember(audience, person, post, 'Update', object), cc: note.cc })
  if (!post.outside) audience.throughGroup(note.id, update(forForums(note)))
  // Mastodon ignores an Update or a Delete inside an Announce.
  audience.fromActor(note.id, update(note), { wide: !post.outside, guests })
}

function publishReturn(audience: Audience, post: Post, note: Note, person: LocalActor): void {
  const { community, parts } = audience
  const deletion = parts.outgoing.latest(note.id, 'Delete', person.id)
  if (deletion === undefined) return
  const guests = parts.mentions.recipientsOf(community, post.id)
  const undo = (): Activity => byMember(audience, person, post, 'Undo', deletion)
  if (!post.outside && !publishRestoration(audience, note.id)) audience.throughGroup(note.id, undo())
  audience.fromActor(note.id, undo(), { wide: !post.outside, guests })
  // Servers that know no Undo of a Delete, and keep no tombstone, take it as new.
  audience.fromActor(note.id, create(note), { guests })
  if (post.parent === undefined) audience.fromActor(note.id, share(community, note.id, note.published))
}

/** The Create goes first: GoToSocial tells nobody of a mention in a post that it has already fetched. */
function publishNew(audience: Audience, { parent, root, outside }: Post, note: Note, guests: readonly string[]): void {
  const { community } = audience
  audience.fromActor(note.id, create(note), { guests })
  if (outside) return
  audience.fromActor(note.id, announce(community, note))
  audience.fromActor(
    note.id,
    parent === undefined ? share(community, note.id, note.published) : add(community, note, root),
  )
}

/** For an account that was found only after the post had gone out. */
export function publishLateMention(audience: Audience, id: PostId, actor: string): void {
  const { community, parts } = audience
  const post = parts.posts.read.find(community, id)
  const note = post && memberNote(parts.posts, community, post)
  const person = post?.content && personOf(community, post.content.author.id)
  if (!note || !person || !outsidersOf(community, note).includes(actor)) return
  if (!tellsOutsiders(audience, person, post.parent)) return
  audience.toGuests(note.id, create(note), parts.mentions.addRecipients(community, id, [actor]))
}

export function publishLike(audience: Audience, { subject: id, author, undone, news }: Change): void {
  const { community, parts } = audience
  const person = personOf(community, author)
  if (person === undefined || !parts.posts.read.has(community, id)) return
  const url = addressOf(parts.posts, community, id)
  const subject = `like ${person.id} ${url}`
  const post = parts.posts.read.find(community, id)
  const like = undone
    ? parts.outgoing.latest(subject, 'Like', person.id)
    : byMember(audience, person, post, 'Like', url)
  // Lemmy fetches what is liked, so a like would spread a held thread.
  if (like === undefined || !(undone || (news && !post?.awaiting))) return
  const activity = undone ? byMember(audience, person, post, 'Undo', like) : like
  if (!post?.outside) audience.throughGroup(subject, activity)
  const guest = parts.posts.guests.get(community, id)?.author.id
  if (post === undefined || guest === undefined || !tellsOutsiders(audience, person, id)) return
  audience.toGuests(subject, activity, [guest, outsideGroupOf(parts.posts, community, post) ?? []].flat())
}

/** Whatever hid the post, Mastodon drops its copy only on the author's word. */
function publishDeletion(audience: Audience, post: Post, person: LocalActor): void {
  const { community, parts } = audience
  const url = community.urls.post(post.id)
  const deletion = byMember(audience, person, post, 'Delete', url)
  const { parent, outside } = post
  const answered = parent && isGuestPostId(parent) ? parts.posts.read.authorOf(community, parent)?.id : undefined
  const guests = [
    ...parts.mentions.recipientsOf(community, post.id),
    ...(answered?.startsWith('http') ? [answered] : []),
  ]
  parts.outgoing.withdraw(url)
  parts.outgoing.withdraw(`quotes ${url}`)
  if (!outside && post.status === 'deleted') audience.throughGroup(url, deletion)
  if (!outside) publishRemoval(audience, post, url, person.member as string)
  audience.fromActor(url, deletion, { wide: !outside, guests })
}

/** An activity about a post, addressed to the Group in whose thread that stands, here or elsewhere. */
function byMember(
  { community, parts }: Audience,
  { id }: LocalActor,
  post: Post | undefined,
  type: string,
  object: unknown,
): Activity {
  const activity = inCommunity(community, id, type, object)
  if (!post?.outside) return activity
  const group = outsideGroupOf(parts.posts, community, post)
  return { ...activity, cc: [...(group ? [group] : []), `${id}/followers`], audience: group }
}

/** A guest in one of the community's threads hears from the host to which they wrote, whose ids their server knows. */
function tellsOutsiders({ community, parts }: Audience, person: LocalActor, about: PostId | undefined): boolean {
  const { guests, read } = parts.posts
  const stored = about !== undefined && isGuestPostId(about) ? guests.get(community, about) : undefined
  if (stored === undefined || read.find(community, about as PostId)?.outside) return speaksFor(read, person)
  return speaksFor(read, person, stored.activity !== undefined)
}
