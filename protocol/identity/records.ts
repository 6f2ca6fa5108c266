import type { Document } from '../../contracts-abi/identity.ts'
import type { Multikey } from '../keys.ts'
import type { Block } from '../log.ts'
import type { Instant } from '../time.ts'

/** A member's document as the registry stores it. */
export type StoredDocument = Document

export interface IdentityRecord {
  /** Counts the changes from 1. An update names the version that it replaces. */
  readonly version: number
  readonly created: Block
  /** Undefined once the DID is deactivated. */
  readonly document?: StoredDocument
}

/** A key that a document has, or once had. */
export interface KeyRecord {
  readonly key: Multikey
  readonly label: string
  readonly status: 'current' | 'retired' | 'compromised'
  /** For a key that was ever an `assertionMethod`: that it still is one, or when it stopped. */
  readonly signs?: 'current' | Instant
}

/** Everything that a registry's log folds into, by kind. The comment on each gives its key. */
export interface RegistryRecords {
  /** The id, which is the last part of the DID. */
  readonly identity: IdentityRecord
  /** `id/key` */
  readonly key: KeyRecord
  /** `key/id`: the id. Anyone may list another's key, so only one that has signed a change leads to its DID. */
  readonly signedFor: string
  /** `id/height`, for each block that changed the document. */
  readonly version: Block
  /** `id/time`: the last such block of that second. */
  readonly versionByTime: Block
}
