// HTTP Message Signatures (RFC 9421), with the body's digest as in RFC 9530.
import { createSignature } from 'http-message-sig'
import { type Dictionary, type Item, isInnerList, parseDictionary, serializeInnerList } from 'structured-headers'
import { quoted } from '../../../protocol/errors.ts'
import { type Instant, instantOf } from '../../../protocol/time.ts'
import {
  badSignature,
  type Claim,
  checkAge,
  checkDigest,
  digestOf,
  hostOf,
  type IncomingRequest,
  type OutgoingRequest,
  signBytes,
} from './signature.ts'

const rsa = 'rsa-v1_5-sha256'
const algorithms: readonly string[] = [rsa, 'rsa-pss-sha512', 'ed25519']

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

/**
 * Of several signatures the first is the sender's; a proxy adds its own after it. The library's reader is not used: it
 * needs the key at once, and would take a fifth of an inbox's time.
 */
export function readRfc9421(request: IncomingRequest, now: Instant): Claim {
  const [[label, input] = []] = dictionaryIn(request, 'signature-input')
  const signature = base64In(request, 'signature', label ?? '')
  if (input === undefined || !isInnerList(input) || signature === undefined) {
    throw badSignature('Signature and Signature-Input must have a member of the same name')
  }
  const [components, parameters] = input
  const { keyid: keyId, alg: algorithm, created, expires } = Object.fromEntries(parameters)
  if (typeof keyId !== 'string') throw badSignature('it needs a keyid')
  if (algorithm !== undefined && (typeof algorithm !== 'string' || !algorithms.includes(algorithm))) {
    throw badSignature(`its alg must be one of ${algorithms.join(', ')}`)
  }
  checkCoverage(components.map(([name]) => name))
  checkAge(instantIn(created), expires === undefined ? undefined : instantIn(expires), now)
  checkDigest(request.body, (name) => base64In(request, 'content-digest', name))
  const lines = [
    ...components.map((item) => lineOf(item, request)),
    `"@signature-params": ${serializeInnerList(input)}`,
  ]
  return {
    keyId,
    algorithm,
    signed: Buffer.from(lines.join('\n'), 'latin1'),
    signature: Buffer.from(signature, 'base64'),
  }
}

/** A header with one value, as nearly all are, is read directly, since the library decodes it slowly. */
function base64In(request: IncomingRequest, name: string, key: string): string | undefined {
  const [, only, text] = /^([a-z][a-z\d-]*)=:([A-Za-z\d+/]+={0,2}):$/.exec(request.headers[name] ?? '') ?? []
  if (text !== undefined && text.length % 4 === 0) return only === key ? text : undefined
  const bytes = dictionaryIn(request, name).get(key)?.[0]
  return bytes instanceof ArrayBuffer ? Buffer.from(bytes).toString('base64') : undefined
}

function dictionaryIn({ headers }: IncomingRequest, name: string): Dictionary {
  try {
    return parseDictionary(headers[name] ?? '')
  } catch {
    throw badSignature(`the header ${name} is malformed`)
  }
}

function instantIn(parameter: unknown): Instant {
  return Number.isInteger(parameter) ? (parameter as Instant) : Number.NaN
}

function checkCoverage(names: readonly unknown[]): void {
  const hasAddress = names.includes('@target-uri') || (names.includes('@authority') && names.includes('@path'))
  if (!hasAddress || !names.includes('@method') || !names.includes('content-digest')) {
    throw badSignature('it must cover @method, @target-uri and content-digest')
  }
  if (new Set(names).size < names.length) throw badSignature('it covers something twice')
}

/** RFC 9421 §2.2. */
const derived: ReadonlyMap<string, (request: IncomingRequest) => string> = new Map([
  ['@method', ({ method }) => method],
  ['@target-uri', ({ origin, target }) => origin + target],
  ['@request-target', ({ target }) => target],
  ['@scheme', ({ origin }) => origin.slice(0, origin.indexOf(':'))],
  ['@authority', hostOf],
  ['host', hostOf],
  ['@path', ({ target }) => target.replace(/\?.*/, '')],
  ['@query', ({ target }) => (target.includes('?') ? target.slice(target.indexOf('?')) : '?')],
])

/** A line of the signature base (§2.5). Components with parameters, which pick a part of a field, are not read. */
function lineOf([name, parameters]: Item, request: IncomingRequest): string {
  const isWhole = typeof name === 'string' && parameters.size === 0
  const value = isWhole ? (derived.get(name)?.(request) ?? request.headers[name]) : undefined
  if (typeof value !== 'string')
    throw badSignature(`it covers ${quoted(String(name))}, which the request lacks, or a part of it`)
  return `"${name}": ${value}`
}
