// https://www.w3.org/TR/did-resolution/#bindings-https
import { type OpenAPIHono, z } from '@hono/zod-openapi'
import type { Context } from 'hono'
import { LRUCache } from 'lru-cache'
import { canonicalJson } from '../../protocol/canonical.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { dereference } from '../../protocol/resolution/dereference.ts'
import { type DidUrl, parseDidUrl } from '../../protocol/resolution/did-url.ts'
import type { Resolved } from '../../protocol/resolution/from-log.ts'
import type { Resolver } from '../../protocol/resolution/resolver.ts'
import { classify, resultText } from '../../protocol/resolution/result.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createApi } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { negotiate, type Representation, resultType } from './representations.ts'

const prefix = '/1.0/identifiers/'
const cachedBytes = 32_000_000

export function bindingRoutes({ config, now }: HostContext, resolver: Resolver): OpenAPIHono {
  const limitWork = createRateLimit(limits.resolutions, minute, now)
  // A version's bytes never change, so nothing here is ever out of date.
  const documents = new LRUCache<string, Buffer<ArrayBuffer>>({
    maxSize: cachedBytes,
    sizeCalculation: (bytes) => bytes.length,
  })

  const bytesOf = (c: Context, { did }: DidUrl, resolved: Resolved): Buffer<ArrayBuffer> => {
    const { versionId } = resolved.metadata
    if (versionId === undefined) return Buffer.from(resolved.text())
    const cached = documents.get(`${did} ${versionId}`)
    if (cached !== undefined) return cached
    limitWork(clientAddress(c, config.trustedProxies))
    const bytes = Buffer.from(resolved.text())
    documents.set(`${did} ${versionId}`, bytes)
    return bytes
  }

  const answer = async (c: Context): Promise<Response> => {
    const url = requestedUrl(c.req.url)
    const representation = negotiate(c.req.header('accept'))
    if (url.did.startsWith('did:web:')) limitWork(clientAddress(c, config.trustedProxies))
    const resolved = await resolver.resolve(url.did, url.version)
    const { versionId, deactivated } = resolved.metadata
    const text = (): string => bytesOf(c, url, resolved).toString()
    const status = deactivated ? 410 : 200
    const part = dereference(url, text)
    if (part !== undefined) return partResponse(part, representation, status)
    if (representation.whole) return respond(resultText(resolved, text()), status, representation.type)

    const etag = versionId === undefined ? undefined : `"${versionId}"`
    const headers: Record<string, string> = etag === undefined ? {} : { etag, 'cache-control': 'no-cache' }
    if (etag !== undefined && !deactivated && c.req.header('if-none-match')?.includes(etag)) {
      return respond(null, 304, representation.type, headers)
    }
    return respond(bytesOf(c, url, resolved), status, representation.type, headers)
  }

  const api = createApi()
  api.get(`${prefix}*`, (c) => answer(c).catch(errorResponse))
  api.openAPIRegistry.registerPath({
    method: 'get',
    path: `${prefix}{did}`,
    summary: 'Resolve a DID or dereference a DID URL, by the HTTP binding of DID Resolution',
    request: {
      params: z.object({ did: z.string() }),
      query: z
        .object({ versionId: z.string(), versionTime: z.string(), service: z.string(), relativeRef: z.string() })
        .partial(),
    },
    responses: {
      200: { description: `The document's canonical bytes; with \`Accept: ${resultType}\`, the whole result` },
      303: { description: "A service's address" },
      410: { description: 'The same, for a DID that is deactivated' },
    },
  })
  return api
}

/** A DID URL comes percent-encoded, or a bare DID as it is: then a `%3A` in it is the DID's own. */
function requestedUrl(address: string): DidUrl {
  const { pathname, search } = new URL(address)
  const given = pathname.slice(prefix.length)
  const options = new URLSearchParams(search.replaceAll('+', '%2B'))
  try {
    return parseDidUrl(
      given.startsWith('did:') ? given.replace(/%23(?=[^%]*$)/, '#') : decodeURIComponent(given),
      options,
    )
  } catch (error) {
    if (!(error instanceof URIError)) throw error
    throw new ForaError('invalid', 'invalid_did', `${quoted(given)} is not a DID: its percent-encoding is broken.`)
  }
}

function partResponse(
  part: { node: object } | { url: string },
  { whole, type }: Representation,
  status: number,
): Response {
  if (whole) {
    const [content, contentType] = 'url' in part ? [part.url, 'text/uri-list'] : [part.node, 'application/did']
    return respond(
      canonicalJson({ content, contentMetadata: {}, dereferencingMetadata: { contentType } }),
      status,
      type,
    )
  }
  if ('node' in part) return respond(canonicalJson(part.node), status, type)
  return respond(null, status === 200 ? 303 : status, 'text/uri-list', { location: part.url })
}

function errorResponse(error: unknown): Response {
  if (!(error instanceof ForaError)) throw error
  const { status, type } = classify(error)
  const problem = { type: `https://www.w3.org/ns/did#${type}`, title: error.code, detail: error.message }
  const result = { didDocument: null, didDocumentMetadata: {}, didResolutionMetadata: { error: problem } }
  return respond(JSON.stringify(result), status, resultType)
}

function respond(body: BodyInit | null, status: number, type: string, more: Record<string, string> = {}): Response {
  const headers = {
    'content-type': type,
    vary: 'accept',
    'access-control-allow-origin': '*',
    'x-content-type-options': 'nosniff',
  }
  return new Response(body, { status, headers: { ...headers, ...more } })
}
