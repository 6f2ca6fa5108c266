import { normaliseId, splitFragment } from './ids.ts'
import { type Node, nodesWithin, stringOf } from './values.ts'

/**
 * What an id means within the document fetched from it: an embedded id, a top-level property, or a JSON Pointer
 * (RFC 6901), in that order. Undefined means that the fragment is opaque.
 */
export function resolveFragment(document: Node, id: string): unknown {
  const wanted = normaliseId(id)
  const [address, fragment] = splitFragment(wanted)
  if (fragment === undefined || fragment === '') return document
  const embedded = nodesWithin(document).find((node) => {
    const own = stringOf(node.id)
    return own !== undefined && normaliseId(own.startsWith('#') ? address + own : own) === wanted
  })
  if (embedded !== undefined) return embedded
  const name = decode(fragment)
  if (Object.hasOwn(document, name)) return document[name]
  return name.startsWith('/') ? name.slice(1).split('/').reduce(step, document) : undefined
}

function step(value: unknown, token: string): unknown {
  const key = token.replaceAll('~1', '/').replaceAll('~0', '~')
  if (typeof value !== 'object' || value === null || (Array.isArray(value) && key === 'length')) return undefined
  return Object.hasOwn(value, key) ? (value as Node)[key] : undefined
}

function decode(fragment: string): string {
  try {
    return decodeURIComponent(fragment)
  } catch {
    return fragment
  }
}
