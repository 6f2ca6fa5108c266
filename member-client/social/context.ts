import type { ObjectId } from '../../protocol/objects/ids.ts'
import type { Access } from '../access.ts'
import type { CommunityClient } from '../community.ts'
import type { Identity } from '../identity.ts'

/** What reading posts needs of a `CommunityClient`. */
export interface Venue extends Pick<CommunityClient, 'did' | 'view' | 'refresh' | 'complete'> {
  readonly access: Pick<Access, 'hosts' | 'members' | 'now'>
}

/** The last object that a device signed for a community. The next one points to it, so that a gap shows. */
export interface LastObject {
  readonly id: ObjectId
  readonly sequence: number
  readonly published: number
}

export interface Trail {
  read(): LastObject | undefined
  write(last: LastObject): void
}

/** A member in a community, on one device. */
export interface Participant {
  readonly community: Venue
  readonly identity: Identity
  readonly trail?: Trail
}
