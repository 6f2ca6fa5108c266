import { escapeUTF8 } from 'entities'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { guestOf } from '../guests/guest-post.ts'
import { plainText, sanitise } from '../guests/html.ts'
import { orElse } from '../peers/peers.ts'
import { type Arrival, type Handler, heardBy, type Tools } from './handler.ts'
import type { Write } from './shared-commit.ts'

export const follow: Handler = ({ activity, sender }, { context, actors, memory }) => {
  const wanted = activity.objects[0]?.id ?? ''
  const own = actors.find(wanted)
  if (own === undefined && isSameOrigin(wanted, context.origin)) {
    throw new ForaError('notFound', 'unknown_actor', `${quoted(wanted)} is not an account that can be followed here.`)
  }
  return heardBy(own ? [own] : [], sender.id).map((followed) => () => {
    // The Accept repeats the id as the follower spelled it.
    const followId = stringOf(activity.node.id)
    if (!memory.has('withdrawn', sender.id, activity.id ?? '')) actors.accept(followed, sender, followId)
  })
}

/** For an undone Follow, and for a Block: the blocked actor stops sending to whoever blocked it. */
export function unfollow({ id, objects }: Reading, { sender }: Arrival, { actors }: Tools): Write[] {
  const own = actors.find(objects[0]?.id ?? '')
  if (own !== undefined) return [() => actors.removeFollower(own, sender.id)]
  return id === undefined || objects.length > 0 ? [] : [() => actors.removeFollow(sender.id, id)]
}

/** The account is fetched again, not taken from the activity, so that an old Update cannot bring back an old key. */
export const updateAccount: Handler = async ({ sender }, { peers, actors }) => {
  const fresh = await peers.refresh(sender.id).catch(orElse(undefined))
  return fresh === undefined ? [] : [() => actors.updateFollower(fresh)]
}

export const deleteAccount: Handler = ({ sender }, { context, posts, peers, actors }) => [
  () => {
    for (const community of context.communities.all()) posts.guests.removeActor(community, sender.id)
    actors.removeEverywhere(sender.id)
    peers.forget(sender.id)
  },
]

/** A follow is signed by the member, so a host cannot carry it over. Those who follow the old account are told. */
export const move: Handler = async ({ activity, sender }, { context, posts, peers, places }) => {
  const { id = '', objects, target } = activity
  if (target === undefined || objects[0]?.id !== sender.id) {
    throw new ForaError(
      'invalid',
      'invalid_move',
      'A Move has its own actor as the object, and the new account as the target.',
    )
  }
  const following = context.communities.all().filter((community) => places.isFollowed(community, sender.id))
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
