import canonicalize from 'canonicalize'

/** The JSON Canonicalization Scheme (RFC 8785): the same text for the same value, in every locale. */
export function canonicalJson(value: unknown): string {
  const text = canonicalize(value)
  if (text === undefined) throw new TypeError(`Expected a JSON value, got ${typeof value}`)
  return text
}

/** Whether two JSON values have the same canonical text, without making it. */
export function isSameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
  if (Array.isArray(a) !== Array.isArray(b)) return false
  const own = (value: object, name: string): unknown => (Object.hasOwn(value, name) ? value[name as never] : undefined)
  const agree = (name: string): boolean => isSameJson(own(a, name), own(b, name))
  return Object.keys(a).every(agree) && Object.keys(b).every((name) => Object.hasOwn(a, name) || agree(name))
}
