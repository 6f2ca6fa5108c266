import type { JsonLdDocument, Options } from 'jsonld'
import { contextAt } from '../../contexts/loader.ts'
import { activityStreamsContext } from '../../contexts/urls.ts'
import { ForaError, messageOf, quoted } from '../errors.ts'
import { limits } from '../limits.ts'
import { aliasesTerms, irisOfTerm, termOfIri } from './terms.ts'
import { isNode, type Node, nodesOf, nodesWithin, valuesOf } from './values.ts'

/** A term that one context protects and a later one defines otherwise. */
export interface Conflict {
  readonly term: string
  readonly protectedBy: string
  readonly redefinedBy: string
}

/** Fills in what a peer left undefined, as plain JSON would. */
const usualMeanings: readonly unknown[] = [
  Object.fromEntries([...irisOfTerm].map(([term, [iri]]) => [term, iri])),
  activityStreamsContext,
]

/** The document under the names that Fora reads: itself, unless it aliases terms. */
export async function inPlainTerms(document: Node): Promise<Node> {
  if (!aliasesTerms(document)) return document
  const [expanded] = await expand(document, { expandContext: usualMeanings })
  const plain = rename(expanded)
  return isNode(plain) ? plain : {}
}

/** The definitions that Fora ships for an address. Old documents spell that of ActivityStreams with http, or a `#`. */
export function knownContext(url: string): Node | undefined {
  return contextAt(/^https?:\/\/www\.w3\.org\/ns\/activitystreams#?$/.test(url) ? activityStreamsContext : url)
}

export class ConflictError extends ForaError {
  readonly conflict: Conflict

  constructor(conflict: Conflict) {
    const { term, protectedBy, redefinedBy } = conflict
    const message = `The term ${quoted(term)} is protected by ${protectedBy}, and defined otherwise by ${redefinedBy}.`
    super('invalid', 'protected_term', message)
    this.conflict = conflict
  }
}

export interface ExpandOptions {
  readonly expandContext?: readonly unknown[]
  /** Told of each term that expansion drops. */
  readonly onDropped?: (term: string) => void
}

/** Expands offline: a context that Fora does not ship defines nothing. */
export async function expand(document: Node, { expandContext, onDropped }: ExpandOptions = {}): Promise<unknown[]> {
  checkSize(document)
  // Loaded on first need: it is large, and nearly every document does without it.
  const { default: jsonld } = await import('jsonld')
  const options = {
    ...(expandContext === undefined ? {} : { expandContext: { '@context': expandContext } }),
    keepFreeFloatingNodes: true,
    documentLoader: async (url: string) => ({ documentUrl: url, document: knownContext(url) ?? { '@context': {} } }),
    eventHandler({ event }: { event: { details: { property?: string; type?: string } } }) {
      const term = event.details.property ?? event.details.type
      if (term !== undefined) onDropped?.(term)
    },
  }
  try {
    return await jsonld.expand(document as JsonLdDocument, options as Options.Expand)
  } catch (error) {
    const { code, term } = (error as { details?: { code?: string; term?: string } }).details ?? {}
    if (code === 'protected term redefinition' && term) throw new ConflictError(conflictOver(term, document))
    throw new ForaError('invalid', 'invalid_jsonld', `The document is not valid JSON-LD: ${quoted(messageOf(error))}`)
  }
}

/** Every context that a document uses, outermost first, with a name for people. */
export function contextsOf(document: Node): { name: string; entry: unknown }[] {
  const entries = nodesWithin(document).flatMap((node) => valuesOf(node['@context']))
  return entries.map((entry, index) => ({
    name: typeof entry === 'string' ? entry : `the inline context at position ${index + 1}`,
    entry,
  }))
}

export function conflictOver(term: string, document: Node): Conflict {
  const defining = contextsOf(document).flatMap(({ name, entry }) => {
    const text = JSON.stringify((typeof entry === 'string' ? knownContext(entry) : entry) ?? {})
    return text.includes(`${JSON.stringify(term)}:`) ? { name, protects: text.includes('"@protected":true') } : []
  })
  const first = Math.max(
    0,
    defining.findIndex(({ protects }) => protects),
  )
  const protectedBy = defining[first]?.name ?? 'an imported context'
  const later = defining.slice(first + 1).findLast(({ name }) => name !== protectedBy)
  return { term, protectedBy, redefinedBy: later?.name ?? protectedBy }
}

/** Expansion copies the active context for each context and scoped use, which a small document can make costly. */
function checkSize(document: Node): void {
  const text = JSON.stringify(document)
  const contexts = text.split('"@context":').length - 1 + contextsOf(document).length
  if (contexts > limits.aliasedContexts.value || countValues(document) > limits.aliasedValues.value) {
    const message =
      'The document has too many values or contexts to be expanded. Send it compacted with ActivityStreams.'
    throw new ForaError('tooLarge', 'too_complex', message)
  }
}

function countValues(value: unknown): number {
  const inner = typeof value === 'object' && value !== null ? Object.values(value) : []
  return inner.reduce((sum: number, item) => sum + countValues(item), 1)
}

/** From expanded form to plain JSON, keeping the terms that Fora reads. */
function rename(value: unknown): unknown {
  if (Array.isArray(value)) return value.flatMap(rename)
  if (!isNode(value)) return value
  if ('@value' in value) return value['@value']
  if ('@list' in value) return rename(value['@list'])
  const { '@id': id, '@type': types, ...properties } = value
  if (types === undefined && nodesOf(Object.values(properties).flat()).length === 0) return id ?? []
  const plain: Record<string, unknown> = { id, type: valuesOf(types).map((iri) => termOfIri.get(String(iri)) ?? iri) }
  for (const [iri, values] of Object.entries(properties)) {
    const term = termOfIri.get(iri)
    if (term !== undefined) plain[term] = [...valuesOf(plain[term]), ...valuesOf(rename(values))]
  }
  return plain
}
