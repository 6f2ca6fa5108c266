import { isIPv4 } from 'node:net'
import type { HttpBindings } from '@hono/node-server'
import type { Context } from 'hono'
import ipaddr from 'ipaddr.js'

/** Who is calling, for rate limits. Each trusted proxy appends one address; what stands before those is the caller's word. */
export function clientAddress(c: Context, trustedProxies: number): string {
  const forwarded = trustedProxies === 0 ? undefined : c.req.header('x-forwarded-for')?.split(',').at(-trustedProxies)
  const direct = (c.env as Partial<HttpBindings> | undefined)?.incoming?.socket.remoteAddress
  return subscriberOf(forwarded) ?? subscriberOf(direct) ?? 'unknown'
}

/** Drops the port that some proxies add. One IPv6 subscriber has a whole /64, and could take a new address each time. */
function subscriberOf(text = ''): string | undefined {
  const address = text.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
  if (isIPv4(address)) return address
  if (!ipaddr.IPv6.isValid(address)) return undefined
  const parsed = ipaddr.IPv6.parse(address)
  if (parsed.isIPv4MappedAddress()) return parsed.toIPv4Address().toString()
  return `${new ipaddr.IPv6([...parsed.parts.slice(0, 4), 0, 0, 0, 0]).toRFC5952String()}/64`
}
