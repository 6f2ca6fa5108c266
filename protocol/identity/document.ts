import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import { didContext, foraContext, multikeyContext } from '../../contexts/urls.ts'
import { canonicalJson } from '../canonical.ts'
import type { Did } from '../did.ts'
import type { Multikey } from '../keys.ts'
import type { StoredDocument } from './records.ts'

/** Among controllers, the document's own DID. The first document cannot contain that: it comes from its hash. */
export const self = 'self'

/** The DID that a first document has in a registry. */
export function deriveDid(registry: Did, first: StoredDocument): Did {
  return `${registry}:${bytesToHex(sha256(utf8ToBytes(canonicalJson(first))).subarray(0, 20))}`
}

/** A member's DID document. A deactivated DID says that it has no keys: JSON-LD drops a node with only an id. */
export function memberDocument(did: Did, stored: StoredDocument | undefined): Record<string, unknown> {
  const head = { '@context': [didContext, multikeyContext, foraContext], id: did }
  if (stored === undefined) return { ...head, verificationMethod: [] }
  const ids = (keys: readonly Multikey[]): string[] => keys.map((key) => `${did}#${key}`)
  const lists = {
    controller: stored.controllers.map((controller) => (controller === self ? did : controller)),
    verificationMethod: stored.keys.map(({ key, label }) => ({
      id: `${did}#${key}`,
      type: 'Multikey',
      controller: did,
      publicKeyMultibase: key,
      keyLabel: label,
    })),
    authentication: ids(stored.authentication),
    assertionMethod: ids(stored.assertion_method),
    capabilityInvocation: ids(stored.capability_invocation),
    keyAgreement: ids(stored.key_agreement),
    votingAuthentication: ids(stored.voting_authentication),
    service: stored.services.map(({ id, type, endpoint }) => ({ id: `${did}#${id}`, type, serviceEndpoint: endpoint })),
    alsoKnownAs: stored.also_known_as,
  }
  return { ...head, ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)) }
}
