import { foraNamespace } from './urls.ts'

export const xsd = 'http://www.w3.org/2001/XMLSchema#'

/** One entry of the vocabulary, from which the context and the vocabulary's pages are all made. */
export interface Term {
  readonly name: string
  /** A class, or what the property's values are. A `node` is a nested object or a plain word. */
  readonly range: 'class' | 'link' | 'node' | 'text' | 'integer' | 'share' | 'boolean' | 'time'
  readonly comment: string
  /** A value of the property, or an instance of the class. */
  readonly example: unknown
  readonly container?: '@set' | '@list'
  /** A borrowed term keeps its own. */
  readonly iri?: string
  /** The name has this meaning only inside that property. */
  readonly within?: string
  /** The version of the context that first has it, if not the first. */
  readonly since?: 2
}

export function term(
  range: Term['range'],
  name: string,
  comment: string,
  example: unknown,
  more?: Partial<Term>,
): Term {
  return { name, range, comment, example, ...more }
}

export function iriOf({ iri, name }: Term): string {
  return iri ?? foraNamespace + name
}
