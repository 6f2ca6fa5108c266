import { iriOf, type Term, xsd } from './term.ts'
import { terms } from './vocabulary.ts'

export type Definitions = Readonly<Record<string, unknown>>

export interface ContextDocument {
  readonly '@context': unknown
}

const coercions: Partial<Record<Term['range'], string>> = { link: '@id', time: `${xsd}dateTime` }

function definitionsWithin(parent: string | undefined): Definitions {
  return Object.fromEntries(terms.filter(({ within }) => within === parent).map((term) => [term.name, define(term)]))
}

function define(term: Term): unknown {
  const type = coercions[term.range]
  const isScope = term.within === undefined && terms.some(({ within }) => within === term.name)
  const details = {
    ...(type && { '@type': type }),
    ...(term.container && { '@container': term.container }),
    ...(isScope && { '@context': definitionsWithin(term.name) }),
  }
  return Object.keys(details).length === 0 ? iriOf(term) : { '@id': iriOf(term), ...details }
}

const definitions: Definitions = definitionsWithin(undefined)

/** It has no `@vocab` and no prefixes, and protects nothing, so it can stand anywhere in a list of contexts. */
export const foraContext2Document: ContextDocument = { '@context': definitions }

const isLater = (name: string): boolean => terms.some((term) => term.name === name && term.since !== undefined)

export const foraContextDocument: ContextDocument = {
  '@context': Object.fromEntries(Object.entries(definitions).filter(([name]) => !isLater(name))),
}

/**
 * The part of the context that a document uses, to be given inline so that its reader has nothing to fetch. `more`
 * has the definitions that other names call for.
 */
export function definitionsFor(document: object, more: Readonly<Record<string, Definitions>> = {}): Definitions {
  const used: Record<string, unknown> = {}
  const visit = (value: unknown): void => {
    // A node with a context of its own answers for its terms itself.
    if (typeof value !== 'object' || value === null || '@context' in value) return
    for (const [key, inner] of Object.entries(value)) {
      const name = key === 'type' ? String(inner) : key
      if (inner !== undefined && Object.hasOwn(definitions, name)) used[name] = definitions[name]
      if (inner !== undefined && Object.hasOwn(more, name)) Object.assign(used, more[name])
      visit(inner)
    }
  }
  visit(document)
  return used
}
