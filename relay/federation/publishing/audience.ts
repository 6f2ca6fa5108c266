import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { byGroup } from '../activities/builders.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import type { Recipients } from '../delivery/store.ts'
import { type Followers, inboxOf } from '../followers/followers.ts'
import type { Peers } from '../peers/peers.ts'
import type { Activity } from '../serving/json-ld.ts'
import type { Mentions } from './mentions.ts'
import type { SentFollows } from './sent-follows.ts'

export interface PublishingParts {
  readonly posts: Posts
  readonly peers: Peers
  readonly followers: Followers
  readonly sentFollows: SentFollows
  readonly mentions: Mentions
  readonly outgoing: Outgoing
  /** Something has happened that may move an actor. */
  readonly reviewMoves: () => void
}

export interface Reach {
  /** Also to the Group's followers, who hold a copy of what it is about. */
  readonly wide?: boolean
  /** Outside accounts that it is for, followers or not. */
  readonly guests?: readonly string[]
  /** An address on the one server that is not to get it. */
  readonly except?: string
}

/** Sends one community's activities to those who should get them. It remembers followers, so it serves one batch. */
export class Audience {
  readonly community: Community
  readonly parts: PublishingParts
  readonly #only: ReadonlySet<string> | undefined
  readonly #inboxes: Map<string, string[]> = new Map()

  /** With `only`, no other inbox or account gets anything. */
  constructor(community: Community, parts: PublishingParts, only?: readonly string[]) {
    this.community = community
    this.parts = parts
    this.#only = only && new Set(only)
  }

  /** Another actor's activity, inside the Group's Announce (FEP-1b12). */
  throughGroup(subject: string, activity: unknown, reach?: Reach): void {
    this.fromActor(subject, byGroup(this.community, 'Announce', activity), reach)
  }

  /** To the followers of the activity's own actor. */
  fromActor(subject: string, activity: Activity, reach: Reach = {}): void {
    this.parts.outgoing.send(this.community, activity, this.#recipients(activity.actor, reach), subject)
  }

  /** A guest's own activity, to the Group's followers (ActivityPub §7.1.2). */
  forward(subject: string, activity: unknown, guest: string): void {
    const to = this.#recipients(this.community.urls.group, { except: guest })
    this.parts.outgoing.queue(this.community, activity, to, subject)
  }

  toGuests(subject: string, activity: Activity, guests: readonly string[]): void {
    this.parts.outgoing.send(this.community, activity, { actors: this.#unreached(guests, []) }, subject)
  }

  /** Erases what was said of a post before its edit, and gives those who must now get it anew. */
  withdrawVersion(post: string): Audience {
    const late = this.parts.outgoing.stillAwaiting(post)
    this.parts.outgoing.withdraw(post)
    return new Audience(this.community, this.parts, late)
  }

  #recipients(actor: string, { wide = false, guests = [], except }: Reach): Recipients {
    const isMeant = (address: string): boolean =>
      (this.#only?.has(address) ?? true) && !(except && isSameOrigin(address, except))
    const inboxes = this.reach(actor, wide).filter(isMeant)
    return { inboxes, actors: this.#unreached(guests.filter(isMeant), inboxes) }
  }

  /** One delivery to a shared inbox serves every account behind it. */
  #unreached(guests: readonly string[], inboxes: readonly string[]): string[] {
    const reached = new Set(guests.length === 0 ? [] : inboxes)
    return guests.filter((guest) => {
      const known = this.parts.peers.peek(guest)
      const inbox = known === undefined ? guest : inboxOf(known)
      return !reached.has(inbox) && reached.add(inbox)
    })
  }

  reach(id: string, wide: boolean): string[] {
    const own = this.#followersOf(id)
    return wide ? [...new Set([...own, ...this.#followersOf(this.community.urls.group)])] : own
  }

  #followersOf(id: string): string[] {
    const inboxes = this.#inboxes.get(id) ?? this.parts.followers.inboxesOf({ id, community: this.community })
    this.#inboxes.set(id, inboxes)
    return inboxes
  }
}
