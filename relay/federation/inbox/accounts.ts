import { hash } from 'node:crypto'
import { escapeUTF8 } from 'entities'
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { parsePostUrl } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { newActivityId } from '../activities/ids.ts'
import { findById, type LocalActor, personOf } from '../actors/local-actor.ts'
import { inboxOf } from '../followers/followers.ts'
import { guestOf } from '../guests/guest-post.ts'
import { refusalOf } from '../peers/blocks.ts'
import { orElse } from '../peers/failures.ts'
import { repeatUnbans } from '../publishing/bans.ts'
import { type Arrival, type Handler, heardBy, type InboxServices } from './handler.ts'
import { queueFetch } from './posts.ts'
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
    if (!seen.has('withdrawn', sender.id, activity.id ?? ''))
      accept(followed, sender, { id: followId, type: activity.type }, services)
  })
}

/** Also for one who follows already, whose server may have missed the first Accept. */
function accept(
  own: LocalActor,
  follower: RemoteActor,
  { id: followId, type }: Pick<Reading, 'id' | 'type'>,
  { followers, outgoing, audienceOf }: InboxServices,
): void {
  followers.add(own, follower, followId)
  // Before the Accept, which Lemmy refuses for a user whom it still takes for banned.
  if (own.type === 'Group') repeatUnbans(audienceOf(own.community, [inboxOf(follower)]), follower.id)
  // Lemmy reads only an embedded Follow. It goes to the inbox that posts will go to, so that it comes first.
  const object = { id: followId, type, actor: follower.id, object: own.id }
  const activity = { id: newActivityId(own.community), type: 'Accept', actor: own.id, to: [follower.id], object }
  const subject = `${own.id} followed by ${follower.id}`
  outgoing.withdraw(subject)
  outgoing.tryNow(inboxOf(follower))
  outgoing.send(own.community, activity, { inboxes: [inboxOf(follower)] }, subject)
}

/** For an undone Follow, a Leave or a Block. */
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
export const updateAccount: Handler = async ({ sender }, { context, posts, peers, followers }) => {
  const fresh = await peers.refresh(sender.id).catch(orElse(undefined))
  if (fresh === undefined) return []
  const renew =
    (community: Community): Write =>
    () =>
      posts.guests.updateActor(community, guestOf(fresh))
  return [() => followers.update(fresh), ...context.communities.all().map(renew)]
}

/** Lemmy tells of a suspension by a Block from the whole server, and of no post that it removed with the account. */
function recheckPosts(arrival: Arrival, services: InboxServices): Write[] {
  const { activity, sender } = arrival
  const [origin, account = ''] = [originOf(sender.id), activity.objects[0]?.id]
  if (activity.target !== `${origin}/` || !isSameOrigin(account, sender.id)) return []
  return services.context.communities
    .all()
    .flatMap((community) =>
      services.posts.guests
        .urlsBy(community, account)
        .flatMap((url) => queueFetch([community], url, arrival, services, { deleted: true })),
    )
}

/** The blocked actor stops sending to whoever blocked it, and stops following them. */
export const block: Handler = (arrival, services) => {
  const { activity, sender } = arrival
  const own = findById(services.context.communities, activity.objects[0]?.id ?? '')
  if (own === undefined) return recheckPosts(arrival, services)
  return [...unfollow(activity, arrival, services), () => services.sentFollows.refuse(sender.id, own.id)]
}

/** A host cannot take back what a member signed, so it tells them that their follow or their reply was turned down. */
export const reject: Handler = ({ activity, sender }, { context, posts, notices, sentFollows }) => {
  const [rejected] = activity.objects
  const tell = ({ community, member }: LocalActor, about: string, html: string): void => {
    const url = `${sender.id}#rejected-${hash('sha256', `${about} ${activity.id}`).slice(0, 16)}`
    if (member !== undefined && !refusalOf(community, sender.id))
      notices.toMembers(community, sender, url, html, [member])
  }
  const reply = parsePostUrl(rejected?.id ?? '')
  if (reply !== undefined) {
    const { community } = findById(context.communities, reply.group) ?? {}
    const post = community && posts.read.find(community, reply.id)
    const author = community && post?.content && personOf(community, post.content.author.id)
    if (!author || !post?.parent || posts.read.authorOf(author.community, post.parent)?.id !== sender.id) return []
    const html = `<p>This account has not accepted <a href="${escapeUTF8(rejected?.id ?? '')}">your reply</a>, so its server does not show it.</p>`
    return [() => tell(author, reply.id, html)]
  }
  if (rejected === undefined || (rejected.type ?? 'Follow') !== 'Follow') return []
  return [
    () => {
      for (const id of sentFollows.refuse(sender.id, rejected.actor ?? rejected.id ?? '')) {
        const person = findById(context.communities, id)
        if (person)
          tell(person, id, '<p>This account has not accepted you as a follower, so you will not get its posts.</p>')
      }
    },
  ]
}

export const deleteAccount: Handler = ({ sender }, { context, posts, peers, followers }) => [
  () => {
    for (const community of context.communities.all()) posts.guests.removeActor(community, sender.id)
    followers.removeEverywhere(sender.id)
    peers.forget(sender.id)
  },
]

/** A follow is signed by the member, so a host cannot carry it over. Those who follow the old account are told. */
export const move: Handler = async ({ activity, sender }, { context, peers, locator, notices }) => {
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
  const html = `<p>This account has moved to ${link}. Follow that one to keep getting its posts.</p>`
  const url = isSameOrigin(id, sender.id) ? id : `${sender.id}#move`
  return heard.map(
    ({ community }) =>
      () =>
        notices.toMembers(community, sender, url, html),
  )
}
