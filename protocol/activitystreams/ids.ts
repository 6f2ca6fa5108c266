// Normal form: RFC 3986 §6.2.2 and RFC 9110 §4.2.3.

export const publicAddress = 'https://www.w3.org/ns/activitystreams#Public'

/** The form in which ids are compared. One that is not a web address cannot be fetched, but is still unique. */
export function normaliseId(id: string): string {
  if (id === 'Public' || id === 'as:Public') return publicAddress
  const url = webAddress(id)
  if (url === undefined) return id.replace(/^[a-z][a-z0-9+.-]*:/i, (scheme) => scheme.toLowerCase())
  const [address, fragment] = splitFragment(id)
  // Taken from the text, because `URL` would re-encode it, and a query is opaque.
  const query = address.includes('?') ? address.slice(address.indexOf('?')) : ''
  const hash = fragment === undefined ? '' : `#${normaliseEscapes(fragment)}`
  return url.origin + normaliseEscapes(url.pathname) + query + hash
}

/** Undefined for an id that cannot be fetched. Such an id shares its origin with no other. */
export function originOf(id: string): string | undefined {
  return webAddress(id)?.origin
}

export function isSameOrigin(one: string, other: string): boolean {
  const origin = originOf(one)
  return origin !== undefined && origin === originOf(other)
}

export function splitFragment(id: string): [address: string, fragment: string | undefined] {
  const at = id.indexOf('#')
  return at === -1 ? [id, undefined] : [id.slice(0, at), id.slice(at + 1)]
}

/** Leaves out what `URL` would quietly repair, so that two readers never see two hosts in one id. */
function webAddress(id: string): URL | undefined {
  if (!/^https?:\/\/[^/?#@\\\s]+(?:[/?#][^\\\s]*)?$/i.test(id) || /\p{Cc}|%(?![0-9a-f]{2})/iu.test(id)) return undefined
  return URL.parse(id) ?? undefined
}

function normaliseEscapes(text: string): string {
  return text.replace(/%[0-9a-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
    return /[\w.~-]/.test(character) ? character : escaped.toUpperCase()
  })
}
