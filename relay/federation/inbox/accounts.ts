import { escapeUTF8 } from 'entities'
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { newActivityId } from '../activities/ids.ts'
import { findById, type LocalActor } from '../actors/local-actor.ts'
import { inboxOf } from '../followers/followers.ts'
import { guestOf } from '../guests/guest-post.ts'
import { plainText, sanitise } from '../guests/html.ts'
import { orElse } from '../peers/failures.ts'
import { type Arrival, type Handler, heardBy, type InboxServices } from './handler.ts'
import type { Write } from './shared-commit.ts'

/** Everything here is public, so every Follow that a community hears is accepted. */
export const follow: Handler = ({ activity, sender }, services) => {
  const { context, seen } = services
  const wanted = activity.objects[0]?.id ?? ''
  const own = findById(context.communities, wanted)
  if (own === undefined && isSameOrigin(wanted, context.origin)) {
    throw new ForaError('notFound', 'unknown_actor', `${quoted(wanted)} is not an account that can be followed here.`)
  }
  return heardBy(own ? [own] : [], sender.id).map((followed) => () => {
    // The Accept repeats the id as the follower spelled it.
    const followId = stringOf(activity.node.id)
    if (!seen.has('withdrawn', sender.id, activity.id ?? '')) accept(followed, sender, followId, services)
  })
}

/** Also for one who follows already, whose server may have missed the first Accept. */
function accept(
  own: LocalActor,
  follower: RemoteActor,
  followId: string | undefined,
  { followers, outgoing }: InboxServices,
): void {
  followers.add(own, follower, followId)
  // Lemmy reads only an embedded Follow. It goes to the inbox that posts will go to, so that it comes first.
  const object = { id: followId, type: 'Follow', actor: follower.id, object: own.id }
  const activity = { id: newActivityId(own.community), type: 'Accept', actor: own.id, to: [follower.id], object }
  const subject = `${own.id} followed by ${follower.id}`
  outgoing.withdraw(subject)
  outgoing.tryNow(inboxOf(follower))
  outgoing.send(own.community, activity, { inboxes: [inboxOf(follower)] }, subject)
}

/** For an undone Follow, and for a Block: the blocked actor stops sending to whoever blocked it. */
export function unfollow(
  { id, objects }: Reading,
  { sender }: Arrival,
  { context, followers }: InboxServices,
): Write[] {
  const own = findById(context.communities, objects[0]?.id ?? '')
  if (own !== undefined) return [() => followers.remove(own, sender.id)]
  return id === undefined || objects.length > 0 ? [] : [() => followers.removeFollow(sender.id, id)]
}

/** The account is fetched again, not taken from the activity, so that an old Update cannot bring back an old key. */
export const updateAccount: Handler = async ({ sender }, { peers, followers }) => {
  const fresh = await peers.refresh(sender.id).catch(orElse(undefined))
  return fresh === undefined ? [] : [() => followers.update(fresh)]
}

export const deleteAccount: Handler = ({ sender }, { context, posts, peers, followers }) => [
  () => {
    for (const community of context.communities.all()) posts.guests.removeActor(community, sender.id)
    followers.removeEverywhere(sender.id)
    peers.forget(sender.id)
  },
]

/** A follow is signed by the member, so a host cannot carry it over. Those who follow the old account are told. */
export const move: Handler = async ({ activity, sender }, { context, posts, peers, locator }) => {
  const { id = '', objects, target } = activity
  if (target === undefined || objects[0]?.id !== sender.id) {
    throw new ForaError(
      'invalid',
      'invalid_move',
      'A Move has its own actor as the object, and the new account as the target.',
    )
  }
  const following = context.communities.all().filter((community) => locator.isFollowed(community, sender.id))
  const heard = heardBy(
    following.map((community) => ({ community })),
    sender.id,
  )
  if (heard.length === 0) return []
  const moved = await peers.refresh(target).catch(orElse(undefined))
  if (moved === undefined || !moved.alsoKnownAs.includes(sender.id)) {
    const message = `${quoted(target)} cannot be fetched, or does not list ${quoted(sender.id)} in alsoKnownAs.`
    throw new ForaError('forbidden', 'unconfirmed_move', message)
  }
  const link = `<a href="${escapeUTF8(moved.id)}">${escapeUTF8(guestOf(moved).handle)}</a>`
  const html = sanitise(`<p>This account has moved to ${link}. Follow that one to keep getting its posts.</p>`)
  const url = isSameOrigin(id, sender.id) ? id : `${sender.id}#move`
  const notice = { url, author: guestOf(sender), published: context.now(), html, text: plainText(html) }
  return heard.map(
    ({ community }) =>
      () =>
        posts.guests.put(community, notice, { news: false }),
  )
}
