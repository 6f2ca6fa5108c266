// Multikey: https://www.w3.org/TR/cid-1.0/#Multikey
import { ed25519 } from '@noble/curves/ed25519.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { concatBytes } from '@noble/hashes/utils.js'
import { base58 } from '@scure/base'
import { ForaError, quoted } from './errors.ts'

const codecs = {
  ed25519: { prefix: [0xed, 0x01], length: 32 },
  secp256k1: { prefix: [0xe7, 0x01], length: 33 },
  x25519: { prefix: [0xec, 0x01], length: 32 },
} as const

export type KeyType = keyof typeof codecs

/** A public key as text: `z6Mk…` (Ed25519), `zQ3s…` (secp256k1) or `z6LS…` (X25519). */
export type Multikey = string

export interface PublicKey {
  readonly type: KeyType
  readonly bytes: Uint8Array
}

/** Signs without showing its secret, so that a browser's non-extractable key can be one. */
export interface Signer {
  readonly publicKey: Multikey
  sign(bytes: Uint8Array): Promise<Uint8Array>
}

/** Whether a text has the form of an Ed25519 Multikey. Cheap: it decodes nothing. */
export function looksEd25519(text: string): boolean {
  return /^z6Mk[1-9A-HJ-NP-Za-km-z]{44}$/.test(text)
}

export function encodeMultikey(key: PublicKey): Multikey {
  return `z${base58.encode(concatBytes(Uint8Array.from(codecs[key.type].prefix), key.bytes))}`
}

export function parseMultikey(text: string): PublicKey {
  const refuse = (reason: string): ForaError =>
    new ForaError('invalid', 'invalid_key', `${quoted(text)} is not a usable key: ${reason}.`)
  if (!/^z[1-9A-HJ-NP-Za-km-z]{1,64}$/.test(text)) throw refuse('expected a base58btc Multikey such as z6Mk…')
  const decoded = base58.decode(text.slice(1))
  const type = (Object.keys(codecs) as KeyType[]).find((name) =>
    codecs[name].prefix.every((byte, index) => decoded[index] === byte),
  )
  if (type === undefined) throw refuse('expected Ed25519, secp256k1 or X25519')
  const bytes = decoded.subarray(2)
  if (bytes.length !== codecs[type].length) {
    throw refuse(`expected ${codecs[type].length} bytes for ${type}, got ${bytes.length}`)
  }
  return { type, bytes }
}

/** Ed25519 signs the bytes; secp256k1 signs their SHA-256, as 64 bytes with a low S. */
export function signerFromSecret(type: 'ed25519' | 'secp256k1', secret: Uint8Array): Signer {
  const curve = type === 'ed25519' ? ed25519 : secp256k1
  return {
    publicKey: encodeMultikey({ type, bytes: curve.getPublicKey(secret) }),
    sign: async (bytes) => curve.sign(bytes, secret),
  }
}

export function verifySignature(key: Multikey, bytes: Uint8Array, signature: Uint8Array): boolean {
  const { type, bytes: publicKey } = parseMultikey(key)
  if (type === 'x25519' || signature.length !== 64) return false
  return type === 'ed25519'
    ? ed25519.verify(signature, bytes, publicKey, { zip215: false })
    : secp256k1.verify(signature, bytes, publicKey)
}
