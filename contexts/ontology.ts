// The vocabulary as RDF: one list of descriptions, written as JSON-LD or as Turtle.
import { exampleOf } from './example.ts'
import { iriOf, type Term, xsd } from './term.ts'
import { foraNamespace } from './urls.ts'
import { terms, vocabularyComment, vocabularyTitle } from './vocabulary.ts'

/** A literal, or a resource by its prefixed name. */
type Value = string | { readonly '@id': string }

interface Description {
  readonly iri: string
  readonly type: string
  readonly properties: Readonly<Record<string, Value>>
}

const prefixes: Readonly<Record<string, string>> = {
  fora: foraNamespace,
  owl: 'http://www.w3.org/2002/07/owl#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  xsd,
}

const ranges: Partial<Record<Term['range'], string>> = {
  link: 'rdfs:Resource',
  text: 'xsd:string',
  integer: 'xsd:integer',
  boolean: 'xsd:boolean',
  time: 'xsd:dateTime',
}

function describe(term: Term): Description {
  const iri = iriOf(term)
  const range = term.container === '@list' ? 'rdf:List' : ranges[term.range]
  // A borrowed term's range and home are for its owner to state.
  const isOwn = iri.startsWith(foraNamespace)
  return {
    iri,
    type: term.range === 'class' ? 'rdfs:Class' : 'rdf:Property',
    properties: {
      'rdfs:label': term.name,
      'rdfs:comment': term.comment,
      ...(isOwn && range && { 'rdfs:range': { '@id': range } }),
      ...(isOwn && { 'rdfs:isDefinedBy': { '@id': 'fora:' } }),
      'skos:example': JSON.stringify(exampleOf(term)),
    },
  }
}

function descriptions(): Description[] {
  const properties = { 'rdfs:label': vocabularyTitle, 'rdfs:comment': vocabularyComment }
  return [{ iri: foraNamespace, type: 'owl:Ontology', properties }, ...terms.map(describe)]
}

export function ontologyAsJsonLd(): object {
  const graph = descriptions().map(({ iri, type, properties }) => ({ '@id': iri, '@type': type, ...properties }))
  return { '@context': prefixes, '@graph': graph }
}

export function ontologyAsTurtle(): string {
  const head = Object.entries(prefixes).map(([prefix, iri]) => `@prefix ${prefix}: <${iri}> .`)
  // Every escape of a JSON string is also one of Turtle's.
  const write = (value: Value): string => (typeof value === 'string' ? JSON.stringify(value) : value['@id'])
  const statements = descriptions().map(({ iri, type, properties }) => {
    const lines = Object.entries(properties).map(([property, value]) => `  ${property} ${write(value)}`)
    return `${[`<${iri}> a ${type}`, ...lines].join(' ;\n')} .`
  })
  return `${[head.join('\n'), ...statements].join('\n\n')}\n`
}
