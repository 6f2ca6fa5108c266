import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { limits } from '../../protocol/limits.ts'
import { soloChainPath } from '../../protocol/solo-chain.ts'
import { type Clock, minute } from '../../protocol/time.ts'
import { limitBody } from '../../relay/http/api.ts'
import { clientAddress } from '../../relay/http/client-address.ts'
import { createRateLimit } from '../../relay/http/rate-limit.ts'
import type { SoloChain } from './chain.ts'

/** The chain as a node that anybody may read: other hosts mirror it here, and members check it. */
export function soloChainRoutes(chain: SoloChain, trustedProxies: number, now: Clock): Hono {
  const limitCalls = createRateLimit(limits.soloChainCalls, minute, now)
  return new Hono()
    .use(soloChainPath, cors({ maxAge: 86_400 }))
    .post(soloChainPath, limitBody(limits.soloChainCallBytes.value), (c) => {
      limitCalls(clientAddress(c, trustedProxies))
      return chain.read(c.req.raw)
    })
}
