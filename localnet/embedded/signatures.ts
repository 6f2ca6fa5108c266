import { createPublicKey, verify } from 'node:crypto'
import { ed25519 } from '@noble/curves/ed25519.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'

/** What the VM's imports answer, as packages/crypto of CosmWasm numbers it. */
const verdicts = { valid: 0, invalid: 1, badHash: 3, badSignature: 4, badKey: 5, unreadable: 10 } as const

/** CosmWasm follows ZIP 215, which accepts all that OpenSSL does and a little more. OpenSSL is far faster. */
export function verifyEd25519(message: Buffer, signature: Buffer, key: Buffer): number {
  if (signature.length !== 64) return verdicts.badSignature
  if (key.length !== 32) return verdicts.badKey
  const publicKey = createPublicKey({
    format: 'jwk',
    key: { kty: 'OKP', crv: 'Ed25519', x: key.toString('base64url') },
  })
  const valid = verify(null, message, publicKey, signature) || ed25519.verify(signature, message, key, { zip215: true })
  return valid ? verdicts.valid : verdicts.invalid
}

/** Unlike a transaction's, a signature that a contract checks may have a high S. */
export function verifySecp256k1(hash: Buffer, signature: Buffer, key: Buffer): number {
  if (hash.length !== 32) return verdicts.badHash
  if (signature.length !== 64) return verdicts.badSignature
  if (key.length !== [undefined, undefined, 33, 33, 65][key[0] ?? 0]) return verdicts.badKey
  try {
    secp256k1.Signature.fromBytes(signature)
    secp256k1.Point.fromBytes(key)
  } catch {
    return verdicts.unreadable
  }
  return secp256k1.verify(signature, hash, key, { prehash: false, lowS: false }) ? verdicts.valid : verdicts.invalid
}
