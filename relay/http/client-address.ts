import type { HttpBindings } from '@hono/node-server'
import type { Context } from 'hono'

/** Who is calling, for rate limits. Each trusted proxy appends one address; what stands before those is the caller's word. */
export function clientAddress(c: Context, trustedProxies: number): string {
  const direct = (c.env as Partial<HttpBindings> | undefined)?.incoming?.socket.remoteAddress ?? 'unknown'
  if (trustedProxies === 0) return direct
  return c.req.header('x-forwarded-for')?.split(',').at(-trustedProxies)?.trim() || direct
}
