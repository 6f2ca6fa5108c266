// https://w3c-ccg.github.io/did-key-spec/
import { ed25519 } from '@noble/curves/ed25519.js'
import type { DIDDocument } from 'did-resolver'
import { didContext, multikeyContext } from '../../contexts/urls.ts'
import type { Did } from '../did.ts'
import { ForaError, messageOf, quoted } from '../errors.ts'
import { encodeMultikey, type Multikey, parseMultikey } from '../keys.ts'

export function keyDocument(did: Did): DIDDocument {
  const key = did.slice('did:key:'.length)
  const agreement = agreementKeysOf(did, key)
  const ids = (keys: Multikey[]): string[] => keys.map((one) => `${did}#${one}`)
  return {
    '@context': [didContext, multikeyContext],
    id: did,
    verificationMethod: [key, ...agreement].map((publicKeyMultibase) => ({
      id: `${did}#${publicKeyMultibase}`,
      type: 'Multikey',
      controller: did,
      publicKeyMultibase,
    })),
    authentication: ids([key]),
    assertionMethod: ids([key]),
    capabilityInvocation: ids([key]),
    capabilityDelegation: ids([key]),
    ...(agreement.length > 0 && { keyAgreement: ids(agreement) }),
  }
}

function agreementKeysOf(did: Did, key: Multikey): Multikey[] {
  try {
    const { type, bytes } = parseMultikey(key)
    if (type === 'x25519') throw new RangeError('An X25519 key cannot sign.')
    return type === 'ed25519' ? [encodeMultikey({ type: 'x25519', bytes: ed25519.utils.toMontgomery(bytes) })] : []
  } catch (error) {
    throw new ForaError('invalid', 'invalid_did', `${quoted(did)} is not a usable did:key. ${messageOf(error)}`)
  }
}
