import { limits } from '../limits.ts'
import { type Instant, instantOf } from '../time.ts'
import { normaliseId, originOf } from './ids.ts'

/** A JSON object from another server. Any property may be missing, one value, several, or of the wrong type. */
export type Node = Readonly<Record<string, unknown>>

export function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function valuesOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value.filter((item) => item !== null)
  return value === undefined || value === null ? [] : [value]
}

export function nodesOf(value: unknown): Node[] {
  return valuesOf(value).filter(isNode)
}

export function stringOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : valuesOf(value).find((item) => typeof item === 'string')
}

/** What the first value refers to, as its writer spelled it: a bare id, a link's `href` or a node's `id`. */
export function spelledIdOf(value: unknown): string | undefined {
  const [first] = valuesOf(value)
  const id = isNode(first) ? (stringOf(first.href) ?? stringOf(first.id)) : first
  return typeof id === 'string' && id !== '' && id.length <= limits.activityIdLength.value ? id : undefined
}

/** What each value refers to, in normal form. */
export function idsOf(value: unknown): string[] {
  const ids: string[] = []
  for (const item of valuesOf(value)) {
    const id = spelledIdOf(item)
    if (id !== undefined) ids.push(normaliseId(id))
  }
  return ids
}

export function idOf(value: unknown): string | undefined {
  return idsOf(value)[0]
}

/** The web address of an attachment or an icon: its `url`, or else the link or id that it is. */
export function fileOf(value: unknown): string | undefined {
  const [first] = valuesOf(value)
  return [isNode(first) ? first.url : undefined, first].map(spelledIdOf).find((url) => url && originOf(url))
}

/** `Note`, `as:Note` and the full IRI are one type. */
export function typesOf(node: Node): string[] {
  return valuesOf(node.type)
    .filter((type) => typeof type === 'string')
    .map((type) => type.replace(/^(?:as:|https?:\/\/www\.w3\.org\/ns\/activitystreams#)/, ''))
}

/** A natural-language property, or else the first language of its map. */
export function textOf(node: Node, name: 'name' | 'summary' | 'content'): string | undefined {
  return stringOf(node[name]) ?? stringOf(nodesOf(node[`${name}Map`]).flatMap(Object.values))
}

export function timeOf(value: unknown): Instant | undefined {
  // Without an offset, `Date.parse` would use the machine's time zone.
  const text = stringOf(value)?.match(/^(\d{4}-\d\d-\d\dT[\d:.]+)(Z|[+-]\d\d:?\d\d)?$/i)
  const milliseconds = text ? Date.parse(`${text[1]}${text[2] ?? 'Z'}`) : Number.NaN
  return milliseconds >= 0 ? instantOf(milliseconds) : undefined
}

/** Every object in a value, outermost first. A context is not data, so it is not entered. */
export function nodesWithin(value: unknown, found: Node[] = []): Node[] {
  if (Array.isArray(value)) for (const item of value) nodesWithin(item, found)
  else if (isNode(value)) {
    found.push(value)
    for (const key in value) if (key !== '@context') nodesWithin(value[key], found)
  }
  return found
}
