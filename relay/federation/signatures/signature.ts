import { constants, hash, type KeyObject, sign, verify } from 'node:crypto'
import { promisify } from 'node:util'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Instant } from '../../../protocol/time.ts'

export type Scheme = 'cavage' | 'rfc9421'

/** An actor's RSA key. */
export interface SigningKey {
  readonly id: string
  readonly privateKey: KeyObject
}

export interface OutgoingRequest {
  readonly method: 'GET' | 'POST'
  readonly url: URL
  readonly body?: string | Uint8Array
  readonly key: SigningKey
  /** In milliseconds. */
  readonly now: number
}

export interface IncomingRequest {
  readonly method: string
  /** This host's public origin. A proxy may rewrite `Host`, and a signature made for another host must fail. */
  readonly origin: string
  /** The path and query. */
  readonly target: string
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>
  readonly body: Uint8Array
}

export function hostOf({ origin }: IncomingRequest): string {
  return origin.slice(origin.indexOf('//') + 2)
}

/** What is left to check once a request's headers, age and digest are in order. */
export interface Claim {
  readonly keyId: string
  readonly algorithm: string | undefined
  readonly signed: Uint8Array
  readonly signature: Uint8Array
}

// Given a callback, Node does the arithmetic on its thread pool.
const signAside = promisify(sign)
const verifyAside = promisify(verify)

export function signBytes(bytes: Uint8Array, key: SigningKey): Promise<Buffer> {
  return signAside('sha256', bytes, key.privateKey)
}

/** The key's type decides how it is used; the named algorithm only chooses among the uses of RSA. */
export async function claimHolds({ algorithm, signed, signature }: Claim, key: KeyObject): Promise<boolean> {
  const isRsa = key.asymmetricKeyType === 'rsa'
  const digest = isRsa ? (algorithm?.endsWith('sha512') ? 'sha512' : 'sha256') : null
  const padded = isRsa && algorithm === 'rsa-pss-sha512' ? { key, padding: constants.RSA_PKCS1_PSS_PADDING } : key
  try {
    return await (isQuickToCheck(key) ? verify : verifyAside)(digest, signed, padded, signature)
  } catch {
    return false
  }
}

/** The usual RSA key takes some 40 microseconds, which is less than handing it to another thread costs this one. */
function isQuickToCheck({ asymmetricKeyDetails: details }: KeyObject): boolean {
  return details?.modulusLength === 2048 && details.publicExponent === 65_537n
}

export function digestOf(body: string | Uint8Array, algorithm: 'sha-256' | 'sha-512' = 'sha-256'): string {
  return hash(algorithm.replace('-', ''), body, 'base64')
}

/** `stated` gives the request's base64 digest under an algorithm's name, if it has one. */
export function checkDigest(body: Uint8Array, stated: (algorithm: string) => string | undefined): void {
  const algorithm = stated('sha-256') === undefined ? 'sha-512' : 'sha-256'
  const digest = stated(algorithm)
  if (digest === undefined) throw badSignature('the request has no SHA-256 or SHA-512 digest')
  if (digest !== digestOf(body, algorithm)) {
    throw new ForaError('unauthenticated', 'bad_digest', 'The body does not match the digest that was signed.')
  }
}

export function checkAge(created: Instant, expires: Instant | undefined, now: Instant): void {
  const allowed = limits.httpSignatureSeconds.value
  if (Number.isNaN(created)) throw badSignature('its date cannot be read')
  if (Math.abs(now - created) <= allowed && (expires === undefined || expires >= now)) return
  const message = `The signature has expired, or is dated over ${allowed} seconds from now. Check the clock and sign again.`
  throw new ForaError('unauthenticated', 'stale_signature', message)
}

export function badSignature(reason: string): ForaError {
  return new ForaError('unauthenticated', 'bad_signature', `The HTTP signature is refused: ${reason}.`)
}
