// Members' requests to hosts: HTTP Message Signatures (RFC 9421), with the body's digest as in RFC 9530.
import { sha256 } from '@noble/hashes/sha2.js'
import { randomBytes } from '@noble/hashes/utils.js'
import { base64, base64urlnopad } from '@scure/base'
import { createSignature, type RequestDescriptor, verifySignature } from 'http-message-sig'
import type { Did } from '../did.ts'
import { ForaError, messageOf } from '../errors.ts'
import { looksEd25519, type Multikey, type Signer } from '../keys.ts'
import { limits } from '../limits.ts'
import { type Instant, instantOf } from '../time.ts'

export interface MemberRequest {
  readonly method: string
  /** In full. It names the host, so no host can use a request at another. */
  readonly url: string
  readonly body?: Uint8Array
}

/** What a request says of itself. It holds once the signature fits the key, and the key is the member's. */
export interface RequestClaim {
  readonly member: Did
  readonly key: Multikey
  readonly nonce: string
  /** From then on its age refuses it, and its nonce can be forgotten. */
  readonly expires: Instant
  readonly signedBytes: Uint8Array
  readonly signature: Uint8Array
}

/** Also the format's version. */
const tag = 'fora-member-1'
const label = 'fora'
const algorithm = 'ed25519'
const signatureHeaders = ['content-digest', 'signature-input', 'signature'] as const

/** The headers to send. Each call makes a new nonce, so sign again for every attempt. */
export async function signRequest(
  request: MemberRequest,
  { did, device }: { readonly did: Did; readonly device: Signer },
  now: number,
): Promise<Record<string, string>> {
  const digest: Record<string, string> = request.body?.length ? { 'content-digest': digestOf(request.body) } : {}
  const nonce = base64urlnopad.encode(randomBytes(16))
  const { signature, signatureInput } = await createSignature(
    describe(request, (name) => digest[name]),
    {
      label,
      components: componentsOf(request),
      parameters: { created: instantOf(now), nonce, keyid: `${did}#${device.publicKey}`, alg: algorithm, tag },
      signer: { algorithm, sign: (bytes) => device.sign(bytes) },
    },
  )
  return { ...digest, 'signature-input': signatureInput, signature }
}

/** Checks all that needs no key: form, coverage, age and the body's digest. */
export async function readRequestClaim(
  request: MemberRequest,
  header: (name: string) => string | undefined,
  now: number,
): Promise<RequestClaim> {
  if (header('signature') === undefined) {
    throw new ForaError('unauthenticated', 'unsigned', "Sign this request with one of your DID's authentication keys.")
  }
  let signedBytes: Uint8Array = new Uint8Array()
  const { parameters, signature } = await verifySignature(describe(request, header), {
    label,
    policy: {
      algorithms: [algorithm],
      requiredComponents: componentsOf(request),
      requiredParameters: ['created', 'nonce', 'keyid', 'tag'],
      now: instantOf(now),
      // The age is checked below, with a message that names the clock.
      clockSkew: Number.MAX_SAFE_INTEGER,
    },
    resolveVerifier: () => ({
      algorithm,
      verify(bytes: Uint8Array) {
        signedBytes = bytes
        return true
      },
    }),
  }).catch((error) => {
    throw badRequestSignature(messageOf(error).slice(0, 200))
  })

  const { created = 0, nonce = '', keyid = '' } = parameters
  const [, member, key = ''] = /^(did:[a-z0-9]+:[\w.:%-]{1,500})#(\w+)$/.exec(keyid) ?? []
  if (parameters.tag !== tag) throw badRequestSignature(`its tag must be ${tag}`)
  if (member === undefined || !looksEd25519(key))
    throw badRequestSignature('its keyid must be <DID>#<Ed25519 Multikey>')
  if (!/^[\w-]{16,64}$/.test(nonce)) throw badRequestSignature('its nonce must be 16 to 64 characters of base64url')
  const age = Math.abs(instantOf(now) - created)
  if (age > limits.requestSeconds.value) {
    const message = `The request is dated ${age} seconds from the host's clock. Check your device's clock.`
    throw new ForaError('unauthenticated', 'stale_request', message)
  }
  const digest = header('content-digest')
  if ((digest !== undefined || request.body?.length) && digest !== digestOf(request.body ?? new Uint8Array())) {
    throw badRequestSignature('its Content-Digest must be the sha-256 of the body')
  }
  return { member, key, nonce, expires: created + limits.requestSeconds.value + 1, signedBytes, signature }
}

export function badRequestSignature(reason: string): ForaError {
  return new ForaError('unauthenticated', 'bad_request_signature', `The request's signature is refused: ${reason}.`)
}

function componentsOf({ body }: MemberRequest): string[] {
  return ['@method', '@target-uri', ...(body?.length ? ['content-digest'] : [])]
}

function digestOf(body: Uint8Array): string {
  return `sha-256=:${base64.encode(sha256(body))}:`
}

function describe({ method, url }: MemberRequest, header: (name: string) => string | undefined): RequestDescriptor {
  const fields = signatureHeaders.flatMap((name) => {
    const value = header(name)
    return value === undefined ? [] : [{ name, value }]
  })
  // As it goes over the wire: escaped, and without an empty query.
  const { origin, pathname, search } = new URL(url)
  return { kind: 'request', method, targetUri: origin + pathname + search, fields }
}
