// https://www.w3.org/TR/did-resolution/#did-resolution-result
import { canonicalJson } from '../canonical.ts'
import type { ForaError } from '../errors.ts'
import type { Resolved } from './from-log.ts'

export const documentType = 'application/did'

function resolutionMetadata({ basis }: Resolved): Record<string, unknown> {
  return { contentType: documentType, ...basis }
}

/** The whole result as canonical JSON, around the document's own bytes. */
export function* resultPieces(resolved: Resolved): Generator<string> {
  const rest = { didDocumentMetadata: resolved.metadata, didResolutionMetadata: resolutionMetadata(resolved) }
  yield '{"didDocument":'
  yield* resolved.pieces()
  yield `,${canonicalJson(rest).slice(1)}`
}

/** The same for a DID URL that names the whole document, as a dereferencing result. */
export function* dereferencingPieces(resolved: Resolved): Generator<string> {
  const rest = { contentMetadata: resolved.metadata, dereferencingMetadata: resolutionMetadata(resolved) }
  yield '{"content":'
  yield* resolved.pieces()
  yield `,${canonicalJson(rest).slice(1)}`
}

/** A failure in the standard's terms, and by the name that `did-resolver` uses. */
export interface ResolutionError {
  readonly status: 400 | 404 | 406 | 429 | 500 | 501
  readonly type: string
  readonly name: string
}

const errors = {
  invalidDid: { status: 400, type: 'INVALID_DID', name: 'invalidDid' },
  invalidUrl: { status: 400, type: 'INVALID_DID_URL', name: 'invalidDidUrl' },
  invalidOptions: { status: 400, type: 'INVALID_OPTIONS', name: 'invalidOptions' },
  notFound: { status: 404, type: 'NOT_FOUND', name: 'notFound' },
  representation: { status: 406, type: 'REPRESENTATION_NOT_SUPPORTED', name: 'representationNotSupported' },
  document: { status: 500, type: 'INVALID_DID_DOCUMENT', name: 'invalidDidDocument' },
  method: { status: 501, type: 'METHOD_NOT_SUPPORTED', name: 'unsupportedDidMethod' },
  internal: { status: 500, type: 'INTERNAL_ERROR', name: 'internalError' },
} as const satisfies Record<string, ResolutionError>

export function classify({ kind, code }: ForaError): ResolutionError {
  if (code === 'invalid_did' || kind === 'forbidden') return errors.invalidDid
  if (code === 'invalid_did_url') return errors.invalidUrl
  if (code === 'not_acceptable') return errors.representation
  if (code === 'invalid_document' || kind === 'tooLarge') return errors.document
  if (['invalid_options', 'invalid_height', 'invalid_time'].includes(code)) return errors.invalidOptions
  if (kind === 'rateLimited') return { ...errors.internal, status: 429 }
  if (kind === 'unsupported' && code !== 'upgrade_needed') return errors.method
  return kind === 'notFound' ? errors.notFound : errors.internal
}
