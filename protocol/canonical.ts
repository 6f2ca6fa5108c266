import canonicalize from 'canonicalize'

/** The JSON Canonicalization Scheme (RFC 8785): the same text for the same value, in every locale. */
export function canonicalJson(value: unknown): string {
  const text = canonicalize(value)
  if (text === undefined) throw new TypeError(`Expected a JSON value, got ${typeof value}`)
  return text
}
