// Normal form: RFC 3986 §6.2.2 and RFC 9110 §4.2.3.
import { limits } from '../limits.ts'

export const publicAddress = 'https://www.w3.org/ns/activitystreams#Public'

/** The form in which ids are compared. One that is not a web address cannot be fetched, but is still unique. */
export function normaliseId(id: string): string {
  if (id === 'Public' || id === 'as:Public') return publicAddress
  return webAddress(id)?.normal ?? id.replace(/^[a-z][a-z0-9+.-]*:/i, (scheme) => scheme.toLowerCase())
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

interface WebAddress {
  readonly origin: string
  readonly normal: string
}

/** An activity names the same few ids again and again, and each is compared several times. */
const recent: Map<string, WebAddress | undefined> = new Map()
const recentAtMost = 1000

function webAddress(id: string): WebAddress | undefined {
  if (id.length > limits.activityIdLength.value) return parseWebAddress(id)
  if (recent.size >= recentAtMost) recent.clear()
  if (!recent.has(id)) recent.set(id, parseWebAddress(id))
  return recent.get(id)
}

/** Leaves out what `URL` would quietly repair, so that two readers never see two hosts in one id. */
function parseWebAddress(id: string): WebAddress | undefined {
  if (!/^https?:\/\/[^/?#@\\\s]+(?:[/?#][^\\\s]*)?$/i.test(id) || /\p{Cc}|%(?![0-9a-f]{2})/iu.test(id)) return undefined
  const url = URL.parse(id)
  if (url === null) return undefined
  const { origin, pathname } = url
  const [address, fragment] = splitFragment(id)
  // Taken from the text, because `URL` would re-encode it, and a query is opaque.
  const query = address.includes('?') ? address.slice(address.indexOf('?')) : ''
  const hash = fragment === undefined ? '' : `#${normaliseEscapes(fragment)}`
  return { origin, normal: origin + normaliseEscapes(pathname) + query + hash }
}

function normaliseEscapes(text: string): string {
  return text.replace(/%[0-9a-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
    return /[\w.~-]/.test(character) ? character : escaped.toUpperCase()
  })
}
