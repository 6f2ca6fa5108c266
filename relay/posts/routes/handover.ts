import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import { LRUCache } from 'lru-cache'
import { handoverSchema } from '../../../protocol/direct-messages/handover.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Authenticate } from '../../authentication/authentication.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../../http/api.ts'

const path = `${communityPath}/handover`

const leaveRoute = createRoute({
  method: 'post',
  path,
  summary: 'Leave your past messages for a device that you are linking (signed request)',
  description: 'They are sealed to that device. The host keeps your latest handover in memory, for an hour.',
  middleware: [limitJson(limits.handoverBytes.value)],
  request: { params: didParameter, body: json(handoverSchema, 'The sealed messages') },
  responses: { 200: json(z.object({}), 'Kept') },
})

const collectRoute = createRoute({
  method: 'get',
  path,
  summary: 'Collect the past messages that were left for your device (signed request)',
  request: { params: didParameter, query: z.object({ device: z.string() }) },
  responses: { 200: json(handoverSchema, 'Without envelopes if none were left here') },
})

export function handoverRoutes({ communities }: HostContext, authenticate: Authenticate): OpenAPIHono {
  const kept = new LRUCache<string, z.output<typeof handoverSchema>>({
    ttl: 3_600_000,
    maxSize: 32 * limits.handoverBytes.value,
    sizeCalculation: (handover) => JSON.stringify(handover).length,
  })
  return createApi()
    .openapi(leaveRoute, async (c) => {
      const community = communities.get(c.req.valid('param').did)
      const member = await authenticate(c)
      if (community.view().member(member) === undefined)
        throw new ForaError('forbidden', 'not_member', 'Only members have messages here.')
      kept.set(`${community.did} ${member}`, c.req.valid('json'))
      return c.json({}, 200)
    })
    .openapi(collectRoute, async (c) => {
      const { device } = c.req.valid('query')
      const handover = kept.get(`${communities.get(c.req.valid('param').did).did} ${await authenticate(c)}`)
      return c.json(handover?.device === device ? handover : { version: 1 as const, device, envelopes: {} }, 200)
    })
}
