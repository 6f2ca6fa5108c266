import type { ObjectId } from '../../protocol/objects/ids.ts'
import type { Access } from '../access.ts'
import type { CommunityClient } from '../community.ts'
import type { Identity } from '../identity.ts'

/** What posts need of a `CommunityClient`. Not its clock: hosts judge dates by the wall's, whatever the chain says. */
export interface CommunityConnection extends Pick<CommunityClient, 'did' | 'view' | 'refresh' | 'complete'> {
  readonly access: Pick<Access, 'hosts' | 'members'>
}

/** The last object that a device signed for a community. The next one points to it, so that a gap shows. */
export interface LastObject {
  readonly id: ObjectId
  readonly sequence: number
  readonly published: number
}

export interface LastObjectStore {
  read(): LastObject | undefined
  write(last: LastObject): void
}

/** A post or message that was handed to hosts, none of which answered. */
export interface Unanswered {
  /** The hash of what the member meant to say. */
  readonly intent: string
  /** As it was signed. */
  readonly activity: unknown
}

/** Lets a member who tries again send the very same object, which hosts take once. */
export interface UnansweredStore {
  read(): readonly Unanswered[]
  write(all: readonly Unanswered[]): void
}

/** A member in a community, on one device. */
export interface Participant {
  readonly community: CommunityConnection
  readonly identity: Identity
  readonly lastObject?: LastObjectStore
  /** Without one they are kept in memory, for as long as the device's key is. */
  readonly unanswered?: UnansweredStore
}
