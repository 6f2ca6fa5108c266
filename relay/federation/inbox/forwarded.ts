// Boosts, and activities that a group (FEP-1b12) or the owner of a thread (FEP-171b, FEP-400e) passes on.
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { activityTypes, type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { isBlocked } from '../peers/blocks.ts'
import { checkOrigin } from '../peers/documents.ts'
import { orElse } from '../peers/failures.ts'
import { proverOf } from './authenticate.ts'
import { deletePassedOn } from './deletions.ts'
import type { Arrival, Handler, InboxServices } from './handler.ts'
import { concerns, fetchPost } from './posts.ts'
import { react, subjectsOf } from './reactions.ts'
import type { Write } from './shared-commit.ts'

const passedOn: readonly (string | undefined)[] = ['Create', 'Update', 'Delete', 'Like', 'Dislike', 'Flag', 'Undo']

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
    if (author !== undefined && inner.type !== 'Delete') {
      return dispatch({ activity: inner, sender: author, sharer: sender, original: inner.node }, services)
    }
    return isAboutPost(inner) ? askOrigin(inner, shared, services) : fetchActivity(inner, shared, services, dispatch)
  }
}

export function isAboutPost({ type }: Reading): boolean {
  return type === 'Create' || type === 'Update' || type === 'Delete'
}

/** For an activity that a third server has forwarded under its own signature (ActivityPub §7.1.2). */
export const takeForwarded: Handler = async (arrival, services) =>
  (await isOfInterest(arrival.activity, arrival, services))
    ? askOrigin(arrival.activity, { ...arrival, activity: read(undefined), original: undefined }, services)
    : []

async function askOrigin({ type, objects }: Reading, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const url = objects[0]?.id
  if (url === undefined) return []
  return type === 'Delete' ? deletePassedOn(url, arrival, services) : fetchPost(url, arrival, services)
}

async function takeShared(post: Reading, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const { activity } = arrival
  const held = await subjectsOf(activity, services)
  if (held.length > 0) return activity.type === 'Announce' ? react('share', held, arrival, services) : []
  // An Add to anything but a thread pins a post or appoints a moderator.
  if (activity.type === 'Add' && activity.thread === undefined) return []
  if (post.id === undefined || !(await isOfInterest(post, arrival, services))) return []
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
