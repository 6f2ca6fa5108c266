// https://datatracker.ietf.org/doc/html/draft-cavage-http-signatures-12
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

export async function signCavage({ method, url, body, key, now }: OutgoingRequest): Promise<Record<string, string>> {
  const headers = {
    date: new Date(now).toUTCString(),
    ...(body === undefined ? {} : { digest: `SHA-256=${digestOf(body)}` }),
  }
  const target = `${method.toLowerCase()} ${url.pathname}${url.search}`
  const covered = Object.entries({ '(request-target)': target, host: url.host, ...headers })
  const signed = await signBytes(Buffer.from(covered.map(([name, value]) => `${name}: ${value}`).join('\n')), key)
  const names = covered.map(([name]) => name).join(' ')
  const signature = `keyId="${key.id}",algorithm="rsa-sha256",headers="${names}",signature="${signed.toString('base64')}"`
  return { signature, ...headers }
}

export function readCavage(request: IncomingRequest, now: Instant): Claim {
  const { headers } = request
  const parameters = parseParameters(headers.signature ?? '')
  const [keyId, signature] = [parameters.get('keyId'), parameters.get('signature')]
  if (!keyId || !signature) throw badSignature('it needs a keyId and a signature')
  const names = (parameters.get('headers') ?? '').toLowerCase().split(' ').filter(Boolean)
  const time = names.includes('(created)') ? '(created)' : 'date'
  const missing = ['(request-target)', time, 'digest'].find((name) => !names.includes(name))
  if (missing !== undefined) throw badSignature(`it must cover ${missing}`)

  const derived = new Map([
    ['(request-target)', `${request.method.toLowerCase()} ${request.target}`],
    ['(created)', parameters.get('created')],
    ['(expires)', parameters.get('expires')],
    ['host', hostOf(request)],
  ])
  const lines = names.map((name) => {
    const value = derived.get(name) ?? headers[name]
    if (typeof value !== 'string') throw badSignature(`it covers ${quoted(name)}, which the request lacks`)
    return `${name}: ${value}`
  })
  const created = time === 'date' ? instantOf(Date.parse(headers.date ?? '')) : Number(parameters.get('created'))
  checkAge(created, parameters.has('expires') ? Number(parameters.get('expires')) : undefined, now)
  const digests = (headers.digest ?? '').split(',').map((digest) => digest.trim())
  checkDigest(request.body, (algorithm) =>
    digests.find((digest) => digest.toLowerCase().startsWith(`${algorithm}=`))?.slice(algorithm.length + 1),
  )
  return {
    keyId,
    algorithm: parameters.get('algorithm'),
    signed: Buffer.from(lines.join('\n'), 'latin1'),
    signature: Buffer.from(signature, 'base64'),
  }
}

function parseParameters(header: string): Map<string, string> {
  const parameters = new Map<string, string>()
  // Some servers repeat the scheme's name, as in an Authorization header.
  const text = header.replace(/^Signature /, '')
  const pair = / *(\w+)=(?:"([^"]*)"|([^", ]+)) *(?:,|$)/y
  while (pair.lastIndex < text.length) {
    const [, name, inQuotes, bare = ''] = pair.exec(text) ?? []
    if (name === undefined || parameters.has(name)) throw badSignature('its header is malformed')
    parameters.set(name, inQuotes ?? bare)
  }
  return parameters
}
