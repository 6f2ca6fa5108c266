import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import type { Did } from '../../../protocol/did.ts'
import type { Community } from '../../watcher/communities.ts'

/** A community's Group or Service, or a member's Person, on this host. */
export interface OwnActor {
  readonly id: string
  readonly community: Community
  readonly member?: Did
}

/** What the inbox needs of the actors that this host publishes. The writes are synchronous, inside its transaction. */
export interface OwnActors {
  find(id: string): OwnActor | undefined
  /** Records the follower and queues the Accept, also for one who follows already. */
  accept(own: OwnActor, follower: RemoteActor, followId: string | undefined): void
  removeFollower(own: OwnActor, follower: string): void
  /** For an Undo that gives only the Follow's id. */
  removeFollow(follower: string, followId: string): void
  removeEverywhere(follower: string): void
  /** Its inbox may have changed. */
  updateFollower(follower: RemoteActor): void
}
