// HTTP Message Signatures (RFC 9421), with the body's digest as in RFC 9530.
import { createSignature, type RequestDescriptor, type Verifier, verifySignature } from 'http-message-sig'
import { type Dictionary, parseDictionary } from 'structured-headers'
import { ForaError, messageOf } from '../../../protocol/errors.ts'
import { type Instant, instantOf } from '../../../protocol/time.ts'
import {
  badSignature,
  type Claim,
  checkAge,
  checkDigest,
  digestOf,
  type IncomingRequest,
  type OutgoingRequest,
  signBytes,
} from './signature.ts'

const rsa = 'rsa-v1_5-sha256'

export async function signRfc9421({ method, url, body, key, now }: OutgoingRequest): Promise<Record<string, string>> {
  const digest: Record<string, string> = body === undefined ? {} : { 'content-digest': `sha-256=:${digestOf(body)}:` }
  const fields = Object.entries(digest).map(([name, value]) => ({ name, value }))
  const { signature, signatureInput } = await createSignature(
    { kind: 'request', method, targetUri: url.origin + url.pathname + url.search, fields },
    {
      components: ['@method', '@target-uri', ...Object.keys(digest)],
      parameters: { created: instantOf(now), keyid: key.id, alg: rsa },
      signer: { algorithm: rsa, sign: (bytes) => signBytes(bytes, key) },
    },
  )
  return { ...digest, date: new Date(now).toUTCString(), 'signature-input': signatureInput, signature }
}

/** Of several signatures the first is the sender's; a proxy adds its own after it. */
export async function readRfc9421(request: IncomingRequest, now: Instant): Promise<Claim> {
  const input = request.headers['signature-input'] ?? ''
  let claim: Claim | undefined
  try {
    // The library builds the signed bytes. They are checked later, against a key that may have to be fetched twice.
    const { components, parameters } = await verifySignature(describe(request, input), {
      label: input.split('=', 1)[0]?.trim(),
      policy: {
        algorithms: [rsa, 'rsa-pss-sha512', 'ed25519'],
        requiredComponents: [],
        requiredParameters: ['created', 'keyid'],
        // The age is checked below, by the rule that both schemes share.
        clockSkew: Number.MAX_SAFE_INTEGER,
      },
      resolveVerifier: ({ algorithm, parameters: { keyid = '' } }): Verifier => ({
        algorithm: algorithm ?? rsa,
        verify(signed, signature) {
          claim = { keyId: keyid, algorithm, signed, signature }
          return true
        },
      }),
    })
    checkCoverage(components.filter((part) => part.parameters.key === undefined).map((part) => part.name))
    checkAge(parameters.created ?? Number.NaN, parameters.expires, now)
    const digests: Dictionary = parseDictionary(request.headers['content-digest'] ?? '')
    checkDigest(request.body, (algorithm) => {
      const bytes = digests.get(algorithm)?.[0]
      return bytes instanceof ArrayBuffer ? Buffer.from(bytes).toString('base64') : undefined
    })
  } catch (error) {
    throw error instanceof ForaError ? error : badSignature(messageOf(error))
  }
  return claim as Claim
}

function checkCoverage(names: readonly string[]): void {
  const hasAddress = names.includes('@target-uri') || (names.includes('@authority') && names.includes('@path'))
  if (!hasAddress || !names.includes('@method') || !names.includes('content-digest')) {
    throw badSignature('it must cover @method, @target-uri and content-digest')
  }
}

/** The library refuses a request over any header that is not ASCII, so it is shown only those that may be covered. */
function describe({ method, origin, target, headers }: IncomingRequest, input: string): RequestDescriptor {
  const fields = Object.entries({ ...headers, host: new URL(origin).host })
    .filter(([name]) => name === 'signature' || name === 'signature-input' || input.includes(`"${name}"`))
    .map(([name, value]) => ({ name, value: String(value) }))
  return { kind: 'request', method, targetUri: origin + target, requestTarget: target, fields }
}
