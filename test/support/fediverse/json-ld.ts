import jsonld from 'jsonld'
import { expect } from 'vitest'
import { contextAt } from '../../../contexts/loader.ts'

/** Options under which `jsonld` fails on any context that Fora does not ship. */
export const offline = {
  async documentLoader(documentUrl: string) {
    const document = contextAt(documentUrl)
    if (document === undefined) throw new Error(`Fora does not ship the context ${documentUrl}`)
    return { documentUrl, document }
  },
}

/** The names and types in a document. Contexts are not entered. */
function namesIn(value: unknown, typeKey: string): string[] {
  if (typeof value !== 'object' || value === null) return []
  if (Array.isArray(value)) return value.flatMap((item) => namesIn(item, typeKey))
  return Object.entries(value).flatMap(([key, inner]) => {
    if (key === '@context') return []
    return key === typeKey ? [inner].flat() : [key, ...namesIn(inner, typeKey)]
  })
}

/** One value stands for a list of one, and the public has one address in three spellings. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.length === 1 ? plain(value[0]) : value.map(plain)
  if (value === 'as:Public') return 'https://www.w3.org/ns/activitystreams#Public'
  if (typeof value !== 'object' || value === null) return value
  const entries = Object.entries(value).filter(([key, inner]) => key !== '@context' && inner !== null)
  return Object.fromEntries(entries.map(([key, inner]) => [key, plain(inner)]))
}

function contextsIn(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return []
  return Object.entries(value).flatMap(([key, inner]) => (key === '@context' ? inner : contextsIn(inner)))
}

/**
 * Asserts that a document expands offline with no term dropped or left as `_:`, and that compacting it with the
 * contexts that it uses gives the same JSON back.
 */
export async function expectSoundJsonLd(document: object): Promise<void> {
  const name = String(document.id ?? document.type ?? 'the document')
  const warnings: string[] = []
  const eventHandler = ({ event }) => warnings.push(`${event.code}: ${JSON.stringify(event.details)}`)
  const expanded = await jsonld.expand(document, { ...offline, eventHandler })
  expect(warnings, `what expansion of ${name} drops`).toEqual([])
  const undefinedTerms = namesIn(expanded, '@type').filter((term) => term.startsWith('_:'))
  expect(undefinedTerms, `undefined terms in ${name}`).toEqual([])
  const compacted = await jsonld.compact(expanded, [...new Set(contextsIn(document))], offline)
  expect(plain(compacted), `${name} after compaction`).toEqual(plain(document))
}
