import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import type { HostContext } from '../../context.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import type { Followers } from '../followers/followers.ts'
import type { FetchQueue } from '../guests/fetch-queue.ts'
import type { PostLocator } from '../guests/post-locator.ts'
import { refusalOf } from '../peers/blocks.ts'
import type { Peers } from '../peers/peers.ts'
import type { Audience } from '../publishing/audience.ts'
import type { SentFollows } from '../publishing/sent-follows.ts'
import type { Notices } from './notices.ts'
import type { SeenActivities } from './seen-activities.ts'
import type { Write } from './shared-commit.ts'

export interface InboxServices {
  readonly context: HostContext
  readonly posts: Posts
  readonly peers: Peers
  readonly followers: Followers
  readonly outgoing: Outgoing
  readonly locator: PostLocator
  readonly notices: Notices
  readonly sentFollows: SentFollows
  /** For an answer that goes to followers, or with `only` to those inboxes among them. */
  readonly audienceOf: (community: Community, only?: readonly string[]) => Audience
  readonly fetchQueue: FetchQueue
  readonly seen: SeenActivities
}

/** An activity that is known to be its sender's. */
export interface Arrival {
  readonly activity: Reading
  readonly sender: RemoteActor
  /** As it was sent, for passing on with its proof intact. */
  readonly original?: unknown
  /** The account that passed it on, inside an Announce or an Add. */
  readonly sharer?: RemoteActor
  /** It undoes the deletion of the post that it is about. */
  readonly restores?: boolean
}

/** Checks and fetches first, and gives the writes to make. None means that the activity is ignored. */
export type Handler = (arrival: Arrival, services: InboxServices) => Promise<Write[]> | Write[]

/** Those of the communities concerned that hear from an account. If none does, the sender is told why. */
export function heardBy<Concerned extends { readonly community: Community }>(
  concerned: readonly Concerned[],
  actor: string,
  alsoRefuse: (one: Concerned) => Error | undefined = () => undefined,
): Concerned[] {
  const refusals = concerned.map((one) => refusalOf(one.community, actor) ?? alsoRefuse(one))
  const heard = concerned.filter((_, index) => refusals[index] === undefined)
  if (heard.length === 0 && refusals.length > 0) throw refusals[0]
  return heard
}
