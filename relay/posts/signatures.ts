import { createPublicKey, hash, type KeyObject, verify } from 'node:crypto'
import { ed25519 } from '@noble/curves/ed25519.js'
import { LRUCache } from 'lru-cache'
import { type Multikey, parseMultikey } from '../../protocol/keys.ts'
import type { Digest } from '../../protocol/objects/proof.ts'
import { badSignature, type UncheckedObject } from '../../protocol/objects/signed-object.ts'

export const nativeDigest: Digest = (text) => hash('sha256', text, 'buffer')

const keys: LRUCache<Multikey, KeyObject> = new LRUCache({ max: 10_000, memoMethod: importKey })

/** Verifies on the thread pool, while the main thread parses and stores. */
export function checkSignature({ object, signedBytes, signature }: UncheckedObject): Promise<void> {
  return new Promise((resolve, reject) => {
    verify(null, signedBytes, keys.memo(object.key), signature, (_, valid) =>
      valid ? resolve() : reject(badSignature()),
    )
  })
}

function importKey(key: Multikey): KeyObject {
  const { bytes } = parseMultikey(key)
  // OpenSSL takes keys that clients' stricter check refuses, and they would blame the host for what it passed on.
  if (!ed25519.utils.isValidPublicKey(bytes, false) || ed25519.Point.fromBytes(bytes).isSmallOrder()) {
    throw badSignature()
  }
  const x = Buffer.from(bytes).toString('base64url')
  return createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } })
}
