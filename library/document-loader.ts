import * as z from 'zod'
import { contextAt } from '../contexts/loader.ts'
import { ForaError, quoted } from '../protocol/errors.ts'
import { checked } from './calls.ts'

/** https://www.w3.org/TR/json-ld11-api/#remotedocument */
export interface RemoteDocument {
  readonly contextUrl: string | null
  readonly documentUrl: string
  readonly document: unknown
}

export type DocumentLoader = (url: string) => Promise<RemoteDocument>

const fallbackSchema = z.custom((value) => typeof value === 'function', 'expected a function').optional()

/**
 * A JSON-LD document loader that knows every context in Fora's documents. The URL of Fora's own is only a name, so no
 * loader that fetches will find it. Any other URL goes to `fallback`, with whatever else the processor passes.
 */
export function createDocumentLoader(fallback?: DocumentLoader): DocumentLoader {
  checked('fallback', fallbackSchema, fallback)
  return async (...call) => {
    const url = checked('url', z.string(), call[0])
    const context = contextAt(url)
    // Processors change the documents that they are given.
    if (context !== undefined) return { contextUrl: null, documentUrl: url, document: structuredClone(context) }
    if (fallback !== undefined) return fallback(...call)
    throw new ForaError('notFound', 'unknown_context', `${quoted(url)} is not a context that Fora ships.`)
  }
}
