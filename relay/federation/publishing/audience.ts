import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { byGroup } from '../activities/builders.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import { type Followers, inboxOf } from '../followers/followers.ts'
import type { Peers } from '../peers/peers.ts'
import type { Activity } from '../serving/json-ld.ts'
import type { SentFollows } from './sent-follows.ts'

export interface PublishingParts {
  readonly posts: Posts
  readonly peers: Peers
  readonly followers: Followers
  readonly sentFollows: SentFollows
  readonly outgoing: Outgoing
  /** Something has happened that may move an actor. */
  readonly reviewMoves: () => void
}

export interface Reach {
  /** Also to the Group's followers, who hold a copy of what it is about. */
  readonly wide?: boolean
  /** An outside account that it is for, follower or not. */
  readonly guest?: string
}

/** Sends one community's activities to those who should get them. It remembers followers, so it serves one batch. */
export class Audience {
  readonly community: Community
  readonly parts: PublishingParts
  readonly #inboxes: Map<string, string[]> = new Map()

  constructor(community: Community, parts: PublishingParts) {
    this.community = community
    this.parts = parts
  }

  /** Another actor's activity, inside the Group's Announce (FEP-1b12). */
  throughGroup(subject: string, activity: unknown): void {
    this.fromActor(subject, byGroup(this.community, 'Announce', activity))
  }

  /** To the followers of the activity's own actor. */
  fromActor(subject: string, activity: Activity, { wide = false, guest }: Reach = {}): void {
    const inboxes = this.reach(activity.actor, wide)
    const known = guest === undefined ? undefined : this.parts.peers.peek(guest)
    const isReached = guest === undefined || (known !== undefined && inboxes.includes(inboxOf(known)))
    this.parts.outgoing.send(this.community, activity, { inboxes, actors: isReached ? [] : [guest] }, subject)
  }

  toGuest(subject: string, activity: Activity, guest: string): void {
    this.parts.outgoing.send(this.community, activity, { actors: [guest] }, subject)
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
