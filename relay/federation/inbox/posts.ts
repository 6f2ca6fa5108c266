import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { actorTypes, isPublic, type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { idsOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { hour } from '../../../protocol/time.ts'
import { heldThreads } from '../../posts/indexing/guest-post.ts'
import type { Posts } from '../../posts/posts.ts'
import { isWithin } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { isCarrier } from '../direct-messages/carrier.ts'
import type { Said } from '../guests/fetch-queue.ts'
import { checkPost, checkPublic, guestOf, isPost, type OutsidePost, toGuestPost } from '../guests/guest-post.ts'
import type { Placement } from '../guests/post-locator.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass } from '../peers/failures.ts'
import { takeMessage } from './direct-messages.ts'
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
  if (isCarrier(object)) return takeMessage(object, arrival, services)
  // Some servers address only the activity, or leave the author to it.
  const recipients = object.recipients.length > 0 ? object.recipients : activity.recipients
  const post = checkPost({ ...object, actor: object.actor ?? sender.id, recipients })
  if (post.actor !== sender.id) {
    throw new ForaError('forbidden', 'not_author', `${quoted(post.id)} is attributed to someone other than its sender.`)
  }
  return services.notices.fromOtherCommunity(post, sender) ?? keepPost(post, arrival, services)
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
  said: Said = { restored: arrival.restores },
): Write[] {
  const source = originOf((arrival.sharer ?? arrival.sender).id) ?? ''
  if (communities.length > 0 && !services.fetchQueue.hasRoomFor(source)) {
    throw new ForaError(
      'rateLimited',
      'rate_limited',
      `Too many posts named by ${source} wait to be fetched. Try later.`,
    )
  }
  return communities.map((community) => () => services.fetchQueue.add(community, { url, source, said }))
}

async function keepPost(post: OutsidePost, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const { context, locator } = services
  const placed: Placed[] = []
  const unplaced: Community[] = []
  try {
    for (const community of context.communities.all()) {
      if (await locator.isOwn(community, post.id)) continue
      const place = await locator.placeOf(community, post, arrival.sharer?.id)
      if (place === undefined) unplaced.push(community)
      else placed.push({ community, ...place })
    }
  } catch (error) {
    // It answers a post on another host, which is down and cannot say whose post that is.
    if (mayPass(error)) return queueFetch(context.communities.all(), post.id, arrival, services)
    throw error
  }
  return placed.length > 0 ? keepNow(post, placed, arrival, services) : keepLater(post, unplaced, arrival, services)
}

/** A sender's server hides the refusal of a post, so its author is told. */
export async function explainRefusal(
  arrival: Arrival,
  error: unknown,
  { context, notices }: InboxServices,
): Promise<void> {
  const { activity, sender } = arrival
  const [post] = activity.objects
  if (!(error instanceof ForaError) || mayPass(error) || !isFromAuthor(arrival)) return
  if (post?.id === undefined || !isSameOrigin(post.id, sender.id) || isCarrier(post)) return
  const community = context.communities
    .all()
    .find((each) => !isWithin(each.urls.group, post.id) && (concerns(post, each) || concerns(activity, each)))
  const text = `it was not published there. ${error.message}`
  for (const write of community ? await notices.toGuest(community, sender, post.id, text) : []) write()
}

function isFromAuthor({ activity, sharer }: Arrival): boolean {
  return activity.type === 'Create' && sharer === undefined
}

async function keepNow(
  post: OutsidePost,
  placed: readonly Placed[],
  arrival: Arrival,
  services: InboxServices,
): Promise<Write[]> {
  const { context, posts, notices, seen } = services
  const { sender, sharer, restores, original = post.id } = arrival
  const isNewThread = ({ community, startsThread }: Placed): boolean =>
    startsThread === true && posts.guests.get(community, guestPostId(post.id)) === undefined
  const heard = heardBy(placed, sender.id, (each) =>
    each.parent
      ? noReplies(each.community)
      : isNewThread(each)
        ? noRoom(posts, each.community, sender.id, context.now())
        : undefined,
  )
  const kept = toGuestPost(post, sender, context.now())
  const writes = heard.map(
    ({ community, ...place }): Write =>
      () => {
        if (restores) seen.remove('withdrawn', sender.id, post.id)
        else if (seen.has('withdrawn', sender.id, post.id)) return
        const id = posts.guests.put(
          community,
          { ...kept, ...place, restored: restores, activity: original },
          { news: true },
        )
        if (sharer !== undefined && place.parent === undefined) {
          posts.guests.react(community, { kind: 'share', post: id, guest: guestOf(sharer), activity: post.id })
        }
      },
  )
  const held = heard.find((each) => isNewThread(each) && guestThreadsOf(each.community.view()) === 'held')
  if (held === undefined || !isFromAuthor(arrival)) return writes
  const text = 'it has arrived, and will be shown there once a moderator has let it in.'
  return [...writes, ...(await notices.toGuest(held.community, sender, post.id, text))]
}

/** A reply to a post that this host lacks is kept once the posts between it and the community have been fetched. */
function keepLater(
  post: OutsidePost,
  communities: readonly Community[],
  arrival: Arrival,
  services: InboxServices,
): Write[] {
  const { locator } = services
  const addressed = communities.filter((community) => concerns(post, community)).map((community) => ({ community }))
  const heard = heardBy(addressed, post.actor).map(({ community }) => community)
  if (heard.length > 0) checkPublic(post)
  if (post.inReplyTo === undefined) {
    if (heard.some(({ urls }) => [...post.recipients, ...idsOf(post.node.tag)].includes(urls.group))) {
      throw new ForaError('forbidden', 'members_only', 'Only members start threads in this community.')
    }
    const refusal = heard.map(noReplies).find(Boolean)
    if (refusal !== undefined) throw refusal
    return []
  }
  if (heard.some(({ urls }) => isWithin(urls.group, post.inReplyTo))) {
    throw new ForaError('notFound', 'unknown_post', `This host has no post ${quoted(post.inReplyTo)} to reply to.`)
  }
  const interested = communities.filter(
    (community) => heard.includes(community) || locator.isFollowed(community, post.actor),
  )
  return isPublic(post) ? queueFetch(interested, post.id, arrival, services) : []
}

/** Whether a post names one of the community's actors, posts or threads on this host. */
export function concerns({ recipients, thread, root, inReplyTo, node }: Reading, { urls }: Community): boolean {
  const named = [...recipients, ...idsOf(node.tag), thread, root, inReplyTo]
  return named.some((id) => isWithin(urls.group, id))
}

function noReplies(community: Community): ForaError | undefined {
  if (community.view().settings.parameters.guestReplies) return undefined
  return new ForaError(
    'forbidden',
    'no_guest_replies',
    'The community has voted not to take replies or mentions from guests.',
  )
}

/** Bounds what one guest, and all guests together, can put before the members or the enforcers. */
function noRoom(
  { store: { sql, authors } }: Posts,
  community: Community,
  actor: string,
  now: number,
): ForaError | undefined {
  const author = authors.find(community, actor) ?? null
  const count = (text: string, ...values: unknown[]): number =>
    sql.value(`SELECT count(*) FROM ${text}`, ...values) ?? 0
  if (count(`${heldThreads} AND author = ?`, community.id, author) >= limits.heldThreadsPerGuest.value) {
    return new ForaError(
      'refused',
      'too_many_threads',
      `${limits.heldThreadsPerGuest.value} threads of yours already wait for a moderator.`,
    )
  }
  if (count(heldThreads, community.id) >= limits.heldThreads.value) {
    return new ForaError('refused', 'too_many_threads', 'Too many threads wait for a moderator. Try again later.')
  }
  const recent = count(
    'posts WHERE author = ? AND shown AND time > ? AND parent IS NULL AND NOT outside',
    author,
    now - hour * 1000,
  )
  if (recent < limits.guestThreads.value) return undefined
  return new ForaError(
    'refused',
    'too_many_threads',
    `A guest may start ${limits.guestThreads.value} threads in an hour.`,
  )
}
