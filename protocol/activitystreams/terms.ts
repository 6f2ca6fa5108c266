import { activityTypes, actorTypes, postTypes } from './read.ts'
import { isNode, type Node, nodesOf, nodesWithin, stringOf, valuesOf } from './values.ts'

const words = (text: string): string[] => text.split(/\s+/)

const streams =
  words(`actor alsoKnownAs anyOf attachment attributedTo audience bcc bto cc content context endpoints first
  generator href icon inReplyTo instrument items location mediaType name next object oneOf preferredUsername published
  replies sensitive sharedInbox startTime summary tag target to totalItems updated url
  Collection OrderedCollection CollectionPage OrderedCollectionPage Link Mention Tombstone`)

const security = words('assertionMethod controller owner publicKey publicKeyMultibase publicKeyPem')

/** Every term that Fora reads, with the IRIs that mean it. The first is its meaning where no context defines it. */
export const irisOfTerm: ReadonlyMap<string, readonly string[]> = new Map<string, readonly string[]>([
  ['id', ['@id']],
  ['type', ['@type']],
  ...[...streams, ...activityTypes, ...actorTypes, ...postTypes].map((term): [string, string[]] => [
    term,
    [`https://www.w3.org/ns/activitystreams#${term}`, `http://www.w3.org/ns/activitystreams#${term}`],
  ]),
  ...security.map((term): [string, string[]] => [term, [`https://w3id.org/security#${term}`]]),
  ['inbox', ['http://www.w3.org/ns/ldp#inbox']],
  ['suspended', ['http://joinmastodon.org/ns#suspended']],
  ['QuoteRequest', ['https://w3id.org/fep/044f#QuoteRequest']],
  ['conversation', ['http://ostatus.org#conversation']],
  ['thread', ['https://purl.archive.org/socialweb/thread#thread']],
  ['root', ['https://purl.archive.org/socialweb/thread#root']],
  // FEP-888d, then the spelling of the withdrawn FEP-2e40.
  ['implements', ['https://w3id.org/fep/844e/implements', 'https://w3id.org/fep#implements']],
  ['contextHistory', ['https://w3id.org/fep/171b/contextHistory', 'https://w3id.org/fep#contextHistory']],
])

export const termOfIri: ReadonlyMap<string, string> = new Map(
  [...irisOfTerm].flatMap(([term, iris]) => iris.map((iri): [string, string] => [iri, term])),
)

const usualPrefixes: readonly [string, string][] = [
  ['as', 'https://www.w3.org/ns/activitystreams#'],
  ['ldp', 'http://www.w3.org/ns/ldp#'],
  ['sec', 'https://w3id.org/security#'],
]

/**
 * Whether plain JSON would misread the document: it has another name for a term that Fora reads, another meaning
 * for one, or protects terms of its own. A context given by address cannot be fetched, so it is taken to do neither.
 */
export function aliasesTerms(document: Node): boolean {
  const nodes = nodesWithin(document)
  const definitions = nodes.flatMap((node) => nodesOf(node['@context'])).flatMap(Object.entries)
  const names = new Map(usualPrefixes)
  for (const [name, definition] of definitions) if (typeof definition === 'string') names.set(name, definition)
  const termOf = (name: string): string | undefined => {
    const colon = name.indexOf(':')
    const prefix = colon > 0 ? names.get(name.slice(0, colon)) : undefined
    return termOfIri.get(prefix === undefined ? name : prefix + name.slice(colon + 1))
  }
  const isAlias = ([name, definition]: [string, unknown]): boolean => {
    if (name.startsWith('@')) return name === '@protected' || name === '@import'
    if (isNode(definition) && ('@context' in definition || '@protected' in definition)) return true
    const iri = stringOf(isNode(definition) ? definition['@id'] : definition) ?? ''
    const meant = irisOfTerm.has(iri) ? iri : termOf(iri)
    return meant !== (irisOfTerm.has(name) ? name : undefined)
  }
  const spellsOut = (node: Node): boolean =>
    Object.keys(node).some((key) => (key.startsWith('@') ? key !== '@context' : termOf(key) !== undefined)) ||
    valuesOf(node.type).some((type) => typeof type === 'string' && termOf(type) !== undefined)
  return definitions.some(isAlias) || nodes.some(spellsOut)
}
