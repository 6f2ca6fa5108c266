import { originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { textOf } from '../../../protocol/activitystreams/values.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { GuestReaction } from '../../posts/intake/guests.ts'
import { isWithin } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { findById } from '../actors/local-actor.ts'
import { guestOf } from '../guests/guest-post.ts'
import { orElse } from '../peers/failures.ts'
import { type Arrival, type Handler, heardBy, type InboxServices } from './handler.ts'
import type { Write } from './shared-commit.ts'

export interface Subject {
  readonly community: Community
  readonly post: PostId
}

/** The posts held here that an activity is about. */
export async function subjectsOf(activity: Reading, { context, locator }: InboxServices): Promise<Subject[]> {
  const subjects: Subject[] = []
  for (const { id } of activity.objects.slice(0, limits.activityObjects.value)) {
    for (const community of id === undefined ? [] : context.communities.all()) {
      const post = await locator.heldAt(community, id as string).catch(orElse(undefined))
      if (post !== undefined) subjects.push({ community, post })
    }
  }
  return subjects
}

export function react(
  kind: GuestReaction['kind'],
  subjects: readonly Subject[],
  arrival: Arrival,
  services: InboxServices,
  reason?: string,
): Write[] {
  const { activity, sender } = arrival
  const id = activity.id ?? ''
  // A member's own like may come back from another server's group, or from a community on the same host.
  const elsewhere = subjects.filter(({ community }) => !isWithin(community.urls.group, sender.id))
  return heardBy(elsewhere, sender.id).map(({ community, post }) => () => {
    if (services.seen.has('withdrawn', sender.id, id)) return
    services.posts.guests.react(community, { kind, post, guest: guestOf(sender), activity: id, reason })
  })
}

/** A like of a proposal is a like, never a vote. */
export const like: Handler = async (arrival, services) =>
  react('like', await subjectsOf(arrival.activity, services), arrival, services)

/** Enforcers read reports by post, so one that names only an account is filed under that account's latest post. */
export const report: Handler = async (arrival, services) => {
  const { activity } = arrival
  // Mastodon gives the reason as the content, and Lemmy as the summary.
  const reason = textOf(activity.node, 'content') || textOf(activity.node, 'summary') || ''
  const subjects = await subjectsOf(activity, services)
  if (subjects.length > 0) return react('report', subjects, arrival, services, reason)
  return activity.objects.slice(0, limits.activityObjects.value).flatMap(({ id = '' }) =>
    accountsAt(id, services).flatMap(({ community, author, name }) => {
      // An account without posts has an id of the same form, under which nothing is found.
      const post = services.posts.read.byAuthor(community, author, { limit: 1 }).items[0]?.id ?? guestPostId(id)
      return react('report', [{ community, post }], arrival, services, `About the account ${name}: ${reason}`)
    }),
  )
}

/** One of this host's actors, or a guest in each community where they have left something. */
function accountsAt(
  id: string,
  { context, posts }: InboxServices,
): { community: Community; author: string; name: string }[] {
  const own = findById(context.communities, id)
  if (own !== undefined) return [{ community: own.community, author: own.member ?? id, name: own.username }]
  if (originOf(id) === undefined) return []
  return context.communities.all().flatMap((community) => {
    const row = posts.store.authors.find(community, id)
    return row === undefined ? [] : { community, author: id, name: posts.store.authors.guestAt(row).handle }
  })
}

const undoable: ReadonlyMap<string | undefined, GuestReaction['kind']> = new Map([
  ['Like', 'like'],
  ['Announce', 'share'],
  ['Flag', 'report'],
])

/** By its id, or by what it was about: Lemmy gives the undone activity a new id. */
export async function undoReaction(undone: Reading, { sender }: Arrival, services: InboxServices): Promise<Write[]> {
  const { context, posts } = services
  const kind = undoable.get(undone.type)
  const subjects = kind === undefined ? [] : await subjectsOf(undone, services)
  if (kind !== undefined && subjects.length > 0) {
    return subjects.map(
      ({ community, post }) =>
        () =>
          posts.guests.undo(community, sender.id, { kind, post }),
    )
  }
  const { id } = undone
  return id === undefined
    ? []
    : context.communities.all().map((community) => () => posts.guests.undo(community, sender.id, id))
}

/** Fora keeps no dislikes, but on Lemmy one replaces the same person's like. */
export const dislike: Handler = (arrival, services) =>
  undoReaction({ ...arrival.activity, type: 'Like' }, arrival, services)
