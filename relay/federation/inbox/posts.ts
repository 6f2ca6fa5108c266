import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { actorTypes, isPublic, type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { idsOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'
import { checkPost, checkPublic, guestOf, isPost, type OutsidePost, toGuestPost } from '../guests/guest-post.ts'
import type { Placement } from '../guests/post-locator.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass } from '../peers/failures.ts'
import { type Arrival, type Handler, heardBy, type InboxServices } from './handler.ts'
import type { Write } from './shared-commit.ts'

type Placed = Placement & { readonly community: Community }

/** Create and Update are one: the latest version wins, whichever arrives first. */
export const takePost: Handler = (arrival, services) => {
  const { activity, sender } = arrival
  const [object] = activity.objects
  if (object?.id === undefined || !(object.isReference || isPost(object) || actorTypes.includes(object.type ?? ''))) {
    return []
  }
  if (!isSameOrigin(object.id, sender.id)) {
    const message = `${quoted(object.id)} comes from ${quoted(sender.id)}, which is not its origin.`
    throw new ForaError('forbidden', 'wrong_origin', message)
  }
  if (object.isReference) return fetchPost(object.id, { ...arrival, original: undefined }, services)
  if (!isPost(object)) return []
  // Some servers address only the activity, or leave the author to it.
  const recipients = object.recipients.length > 0 ? object.recipients : activity.recipients
  const post = checkPost({ ...object, actor: object.actor ?? sender.id, recipients })
  if (post.actor !== sender.id) {
    throw new ForaError('forbidden', 'not_author', `${quoted(post.id)} is attributed to someone other than its sender.`)
  }
  return keepPost(post, arrival, services)
}

/** For a post that was only named, or passed on without proof. If its server is slow or down, it is fetched later. */
export async function fetchPost(url: string, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const { context, peers } = services
  const open = context.communities.all().filter((community) => !isBlocked(community, url))
  if (open.length === 0) return []
  try {
    const found = read(await peers.fetch(url, { timeoutMs: limits.fetchMs.value / 2 }))
    if (!isPost(found)) return []
    const post = checkPost(found)
    return await keepPost(post, { ...arrival, sender: await peers.actor(post.actor) }, services)
  } catch (error) {
    if (!mayPass(error)) throw error
    return queueFetch(open, url, arrival, services)
  }
}

export function queueFetch(
  communities: readonly Community[],
  url: string,
  arrival: Arrival,
  services: InboxServices,
  saidDeleted = false,
): Write[] {
  const source = originOf((arrival.sharer ?? arrival.sender).id) ?? ''
  if (communities.length > 0 && !services.fetchQueue.hasRoomFor(source)) {
    throw new ForaError(
      'rateLimited',
      'rate_limited',
      `Too many posts named by ${source} wait to be fetched. Try later.`,
    )
  }
  return communities.map((community) => () => services.fetchQueue.add(community, { url, source, saidDeleted }))
}

async function keepPost(post: OutsidePost, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const { context, posts, locator, seen } = services
  const { sender, sharer, original } = arrival
  const placed: Placed[] = []
  try {
    for (const community of context.communities.all()) {
      const place = await locator.placeOf(community, post, sharer?.id)
      if (place !== undefined) placed.push({ community, ...place })
    }
  } catch (error) {
    // It answers a post on another host, which is down and cannot say whose post that is.
    if (mayPass(error)) return queueFetch(context.communities.all(), post.id, arrival, services)
    throw error
  }
  if (placed.length === 0) return keepLater(post, arrival, services)

  const heard = heardBy(placed, sender.id, ({ community, parent }) =>
    parent === undefined ? undefined : noReplies(community),
  )
  const kept = toGuestPost(post, sender, context.now())
  return heard.map(({ community, parent }) => () => {
    if (seen.has('withdrawn', sender.id, post.id)) return
    const id = posts.guests.put(community, { parent, activity: original, ...kept }, { news: true })
    if (sharer !== undefined && parent === undefined) {
      posts.guests.react(community, { kind: 'share', post: id, guest: guestOf(sharer), activity: post.id })
    }
  })
}

/** A reply to a post that this host lacks is kept once the posts between it and the community have been fetched. */
function keepLater(post: OutsidePost, arrival: Arrival, services: InboxServices): Write[] {
  const { context, locator } = services
  const addressed = context.communities.all().filter((community) => concerns(post, community))
  const heard = heardBy(
    addressed.map((community) => ({ community })),
    post.actor,
  ).map(({ community }) => community)
  if (heard.length > 0) checkPublic(post)
  if (post.inReplyTo === undefined) {
    if (!heard.some(({ urls }) => post.recipients.includes(urls.group))) return []
    throw new ForaError(
      'forbidden',
      'members_only',
      'Only members start threads here. Guests can reply to their posts.',
    )
  }
  if (isSameOrigin(post.inReplyTo, context.origin)) {
    throw new ForaError('notFound', 'unknown_post', `This host has no post ${quoted(post.inReplyTo)} to reply to.`)
  }
  const interested = (community: Community): boolean =>
    heard.includes(community) || locator.isFollowed(community, post.actor)
  return isPublic(post) ? queueFetch(context.communities.all().filter(interested), post.id, arrival, services) : []
}

/** Whether a post names one of the community's actors, posts or threads on this host. */
export function concerns({ recipients, thread, root, inReplyTo, node }: Reading, { urls }: Community): boolean {
  const named = [...recipients, ...idsOf(node.tag), thread, root, inReplyTo]
  return named.some((id) => id === urls.group || id?.startsWith(`${urls.group}/`))
}

function noReplies(community: Community): ForaError | undefined {
  if (community.view().settings.parameters.guestReplies) return undefined
  return new ForaError('forbidden', 'no_guest_replies', 'The community has voted not to take replies from guests.')
}

/** Even a banned guest may erase their words. A Delete by anyone but the author changes nothing. */
export const deletePost: Handler = ({ activity, sender }, { context, posts, seen }) =>
  activity.objects.slice(0, limits.activityObjects.value).flatMap(({ id }) => {
    if (id === undefined) return []
    if (!isSameOrigin(id, sender.id)) {
      throw new ForaError(
        'forbidden',
        'wrong_origin',
        `${quoted(sender.id)} cannot delete ${quoted(id)} of another server.`,
      )
    }
    return () => {
      seen.add('withdrawn', sender.id, id)
      for (const community of context.communities.all()) posts.guests.remove(community, id, sender.id)
    }
  })

/** FEP-400e: whoever began a thread on another server may take others' replies out of it. */
export const removeFromThread: Handler = ({ activity, sender }, { context, posts }) => {
  const url = activity.objects[0]?.id
  // A Remove from anything but a thread unpins a post or dismisses a moderator.
  if (url === undefined || activity.thread === undefined) return []
  return context.communities.all().flatMap((community) => {
    const author = posts.guests.get(community, guestPostId(url))?.author.id
    const root = posts.read.find(community, guestPostId(url))?.root
    const owner = root && posts.guests.get(community, root)?.author.id
    if (author === undefined || author === sender.id || owner !== sender.id) return []
    return () => posts.guests.remove(community, url, author)
  })
}
