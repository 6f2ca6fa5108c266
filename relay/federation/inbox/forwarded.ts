// Boosts, and activities that a group (FEP-1b12) or the owner of a thread (FEP-171b, FEP-400e) passes on.
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { activityTypes, type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { isBlocked } from '../peers/blocks.ts'
import { checkOrigin } from '../peers/documents.ts'
import { orElse } from '../peers/failures.ts'
import { proverOf } from './authenticate.ts'
import type { Arrival, Handler, InboxServices } from './handler.ts'
import { concerns, fetchPost, queueFetch } from './posts.ts'
import { react, subjectsOf } from './reactions.ts'
import type { Write } from './shared-commit.ts'

const passedOn: readonly (string | undefined)[] = ['Create', 'Update', 'Delete', 'Like', 'Dislike', 'Undo']

/** `dispatch` takes the inner activity once it is known to be its actor's. */
export function unwrap(dispatch: Handler): Handler {
  return async (arrival, services) => {
    const { activity, sender } = arrival
    const [inner] = activity.objects
    if (inner === undefined) return []
    const shared = { ...arrival, sharer: sender, original: undefined }
    if (!activityTypes.includes(inner.type ?? '')) return takeShared(inner, shared, services)
    if (!passedOn.includes(inner.type) || !(await isOfInterest(inner, shared, services))) return []

    const author = await vouchedFor(inner, sender, services)
    const [object] = inner.objects
    const isAboutPost = inner.type === 'Create' || inner.type === 'Update' || inner.type === 'Delete'
    if (author !== undefined && inner.type !== 'Delete') {
      return dispatch({ activity: inner, sender: author, sharer: sender, original: inner.node }, services)
    }
    if (!isAboutPost) return fetchActivity(inner, shared, services, dispatch)
    if (object?.id === undefined) return []
    if (inner.type !== 'Delete') return fetchPost(object.id, shared, services)
    // A group also passes on its moderators' removals, so the post's own server is asked whether it is gone.
    const url = object.id
    const holding = services.context.communities
      .all()
      .filter((community) => services.posts.guests.get(community, guestPostId(url)))
    return queueFetch(holding, url, shared, services, true)
  }
}

async function takeShared(post: Reading, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const { activity } = arrival
  const held = await subjectsOf(activity, services)
  if (held.length > 0) return activity.type === 'Announce' ? react('share', held, arrival, services) : []
  // An Add to anything but a thread pins a post or appoints a moderator.
  if (activity.type === 'Add' && activity.thread === undefined) return []
  const isOurs = isSameOrigin(post.id ?? '', services.context.origin)
  if (post.id === undefined || isOurs || !(await isOfInterest(post, arrival, services))) return []
  return fetchPost(post.id, arrival, services)
}

/** Nothing is fetched for what no community here has a part in. */
async function isOfInterest(inner: Reading, { activity, sender }: Arrival, services: InboxServices): Promise<boolean> {
  const { context, locator } = services
  const chain = [
    activity,
    inner,
    ...inner.objects.slice(0, 1).flatMap((object) => [object, ...object.objects.slice(0, 1)]),
  ]
  const named = chain.flatMap(({ id, inReplyTo }) => [id ?? [], inReplyTo ?? []].flat())
  for (const community of context.communities.all()) {
    if (isBlocked(community, sender.id) || isBlocked(community, inner.actor ?? inner.id ?? '')) continue
    const isFollowed =
      locator.isFollowed(community, sender.id) && (inner.type === 'Create' || inner.objects.length === 0)
    if (isFollowed || chain.some((part) => concerns(part, community))) return true
    for (const id of named) if (await locator.heldAt(community, id).catch(orElse(undefined))) return true
  }
  return false
}

/** FEP-fe34: a server speaks for its own accounts; anyone else's activity needs its own proof. */
async function vouchedFor(
  inner: Reading,
  sharer: RemoteActor,
  { peers }: InboxServices,
): Promise<RemoteActor | undefined> {
  const { id, actor, node } = inner
  if (actor === undefined || (id !== undefined && !isSameOrigin(id, actor))) return undefined
  return isSameOrigin(actor, sharer.id) ? peers.actor(actor).catch(orElse(undefined)) : proverOf(node, actor, peers)
}

/** Many servers do not serve their likes, and then the like is not counted. */
async function fetchActivity(
  { id }: Reading,
  arrival: Arrival,
  services: InboxServices,
  dispatch: Handler,
): Promise<Write[]> {
  const { peers } = services
  const node = originOf(id ?? '') && (await peers.fetch(id as string).catch(orElse(undefined)))
  const activity = read(node)
  if (!node || activity.id !== id || activity.actor === undefined || !passedOn.includes(activity.type)) return []
  checkOrigin(node, activity.actor)
  const sender = await peers.actor(activity.actor).catch(orElse(undefined))
  return sender === undefined ? [] : dispatch({ ...arrival, activity, sender }, services)
}
