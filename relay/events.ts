import type { EventEmitter } from 'node:events'
import type { Did } from '../protocol/did.ts'

/** An event only says "look now". A job that must miss nothing also keeps a durable cursor. */
export interface HostEventMap {
  /** A followed log has new entries in complete blocks, or has been read to its head for the first time. */
  log: [contract: Did]
  /** A member's document has changed. */
  identity: [member: Did]
  /** A community's posts have changed. */
  posts: [community: Did]
  /** Something was deleted that must leave no trace in the host's files. */
  erasure: []
  /** One of a community's actors has moved, or come back. */
  actors: [community: Did]
}

export type HostEvents = EventEmitter<HostEventMap>
