// https://w3c-ccg.github.io/did-method-web/
import type { DIDDocument } from 'did-resolver'
import { parseDocument } from '../activitystreams/parse.ts'
import type { Did } from '../did.ts'
import { ForaError, messageOf, quoted } from '../errors.ts'

/** Fetches a path from a host name, guarded against slow, huge and private answers. */
export type FetchWeb = (host: string, path: string) => Promise<{ readonly status: number; readonly body: Uint8Array }>

/** Where a `did:web` keeps its document. */
export function webLocation(did: Did): { readonly host: string; readonly path: string } {
  const [name = '', ...folders] = did.slice('did:web:'.length).split(':')
  const host = name.replace(/%3A/i, ':')
  const isFolder = (folder: string): boolean => /^[\w.%-]+$/.test(folder) && !/^(\.|%2e){1,2}$/i.test(folder)
  if (!/^[a-z0-9.-]+(:\d{1,5})?$/i.test(host) || !folders.every(isFolder)) {
    throw new ForaError(
      'invalid',
      'invalid_did',
      `${quoted(did)} is not a did:web: expected did:web:<domain>[:<folder>].`,
    )
  }
  return { host, path: `/${folders.join('/') || '.well-known'}/did.json` }
}

export async function webDocument(did: Did, fetchWeb: FetchWeb): Promise<DIDDocument> {
  const { host, path } = webLocation(did)
  const { status, body } = await fetchWeb(host, path)
  const place = `${host}${path}`
  if (status === 404 || status === 410) throw new ForaError('notFound', 'unknown_did', `There is nothing at ${place}.`)
  if (status !== 200) throw new ForaError('unavailable', 'unreachable', `${place} answers with HTTP status ${status}.`)
  let document: unknown
  try {
    document = parseDocument(body)
  } catch (error) {
    throw new ForaError('refused', 'invalid_document', `${place} is not a DID document. ${messageOf(error)}`)
  }
  if ((document as DIDDocument).id === did) return document as DIDDocument
  throw new ForaError('refused', 'invalid_document', `${place} is not the document of ${did}: its id differs.`)
}
