// https://www.w3.org/TR/did-resolution/#dereferencing
import { ForaError, quoted } from '../errors.ts'
import type { DidUrl } from './did-url.ts'
import type { Resolved } from './from-log.ts'

/** What a DID URL names within a document: one of its nodes, or a service's address. */
export type Dereferenced = { readonly node: object } | { readonly url: string }

type Node = Readonly<Record<string, unknown>>

/** Undefined where the URL names the whole document. */
export function dereference(
  { did, fragment, service, relativeRef }: DidUrl,
  resolved: Resolved,
): Dereferenced | undefined {
  const name = service ?? fragment
  if (name === undefined) return undefined
  const document = resolved.outline()
  const candidates = (service === undefined ? Object.values(document) : [document.service]).flat() as (Node | null)[]
  const node = candidates.find((one) => one?.id === `${did}#${name}` || one?.id === `#${name}`)
  if (!node) throw new ForaError('notFound', 'unknown_fragment', `The document of ${did} has no ${quoted(name)}.`)
  if (service === undefined) return { node: { '@context': document['@context'], ...node } }

  const endpoint = typeof node.serviceEndpoint === 'string' ? URL.parse(node.serviceEndpoint) : null
  if (endpoint === null) throw new ForaError('notFound', 'no_endpoint', `The service ${quoted(name)} has no address.`)
  const url = relativeRef === undefined ? endpoint : URL.parse(relativeRef, endpoint.href)
  if (url === null || url.protocol !== endpoint.protocol || url.host !== endpoint.host) {
    throw new ForaError('invalid', 'invalid_did_url', "relativeRef must stay within the service's address.")
  }
  if (fragment !== undefined) url.hash = fragment
  return { url: url.href }
}
