// https://www.w3.org/TR/did-resolution/#bindings-https
import { type OpenAPIHono, z } from '@hono/zod-openapi'
import type { Context } from 'hono'
import { canonicalJson } from '../../protocol/canonical.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { dereference } from '../../protocol/resolution/dereference.ts'
import { type DidUrl, parseDidUrl } from '../../protocol/resolution/did-url.ts'
import type { Resolver } from '../../protocol/resolution/resolver.ts'
import { classify, dereferencingPieces, resultPieces } from '../../protocol/resolution/result.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createApi } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { bodyOf, LatestDocuments, ReadyAnswers } from './bodies.ts'
import { dereferencingType, negotiate, type Representation, resultType } from './representations.ts'

const prefix = '/1.0/identifiers/'

export function bindingRoutes({ config, now, watcher }: HostContext, resolver: Resolver): OpenAPIHono {
  const limitWork = createRateLimit(limits.resolutions, minute, now)
  const latest = new LatestDocuments()
  const ready = new ReadyAnswers()

  const answer = async (c: Context, representation: Representation): Promise<Response> => {
    const charge = (): void => limitWork(clientAddress(c, config.trustedProxies))
    const url = requestedUrl(c.req.url)
    if (url.did.startsWith('did:web:')) charge()
    const log = watcher.find(url.did.split(':', 4).join(':'))
    const seq = log?.completeSeq
    const resolved = await resolver.resolve(url.did, url.version)
    const { versionId, nextVersionId, deactivated } = resolved.metadata
    const { whole, type } = representation
    const result = type === dereferencingType ? dereferencingPieces : resultPieces
    const status = deactivated ? 410 : 200
    const part = dereference(url, resolved)
    if (part !== undefined) return partResponse(part, representation, status)
    if (versionId === undefined) return respond(bodyOf(whole ? result(resolved) : resolved.pieces()), status, type)

    const headers = { etag: `"${versionId}"`, 'cache-control': 'no-cache' }
    const isKnown = !whole && !deactivated && c.req.header('if-none-match')?.includes(headers.etag)
    if (isKnown) return respond(null, 304, type, headers)
    if (!whole && nextVersionId === undefined) {
      const bytes = await latest.get(url.did, versionId, resolved.pieces)
      const answer = (): Response => respond(bytes, status, type, headers)
      ready.keep(keyOf(c), bytes.length, answer, () => log !== undefined && log.completeSeq === seq)
      return answer()
    }
    charge()
    return whole
      ? respond(bodyOf(result(resolved)), status, type)
      : respond(bodyOf(resolved.pieces()), status, type, headers)
  }

  const api = createApi()
  const answerAnew = async (c: Context): Promise<Response> => {
    let representation: Representation | undefined
    try {
      representation = negotiate(c.req.header('accept'))
      return await answer(c, representation)
    } catch (error) {
      return errorResponse(error, representation)
    }
  }
  api.get(`${prefix}*`, (c) => (c.req.header('if-none-match') ? undefined : ready.get(keyOf(c))) ?? answerAnew(c))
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

function keyOf({ req }: Context): string {
  return `${req.url} ${req.header('accept') ?? ''}`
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
      // A part of a document has no resolution result, whichever was asked for.
      type === resultType ? dereferencingType : type,
    )
  }
  if ('node' in part) return respond(canonicalJson(part.node), status, type)
  return respond(null, status === 200 ? 303 : status, 'text/uri-list', { location: part.url })
}

function errorResponse(error: unknown, asked: Representation | undefined): Response {
  if (!(error instanceof ForaError)) throw error
  const { status, type } = classify(error)
  const problem = { type: `https://www.w3.org/ns/did#${type}`, title: error.code, detail: error.message }
  if (asked?.type === dereferencingType) {
    const result = { content: null, contentMetadata: {}, dereferencingMetadata: { error: problem } }
    return respond(JSON.stringify(result), status, dereferencingType)
  }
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
