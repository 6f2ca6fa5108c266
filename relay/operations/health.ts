import { createRoute, z } from '@hono/zod-openapi'
import type { HostContext } from '../context.ts'
import { createApi, json } from '../http/api.ts'
import type { Job } from '../job.ts'
import type { LogStatus } from '../watcher/watcher.ts'

const logHealth = z.object({
  did: z.string(),
  status: z.enum(['ok', 'starting', 'lagging']),
  entries: z.int(),
  height: z.int().optional(),
  trust: z.string().optional(),
  lagSeconds: z.number().optional().describe('The age of the last block read'),
  failure: z.string().optional(),
})

export const healthSchema = z.object({
  status: logHealth.shape.status,
  logs: z.array(logHealth),
  warnings: z.array(z.string()).describe('What an operator should see to, although the host still serves'),
})

export type Health = z.infer<typeof healthSchema>

/** Lag is the age of the last block read, so a stuck node, a halted chain and a dead node all show. */
export function healthOfLog({ now, config }: HostContext, status: LogStatus): Health['logs'][number] {
  const { did, entries, complete, failure } = status
  if (complete === undefined) return { did, status: 'starting', entries, failure }
  const lagSeconds = Math.max(0, Math.round(now() / 1000 - complete.time))
  const { height, trust } = complete
  return {
    did,
    status: lagSeconds > config.maxLagSeconds ? 'lagging' : 'ok',
    entries,
    height,
    trust,
    lagSeconds,
    failure,
  }
}

export function createHealth(context: HostContext, warnings: () => string[]): Job {
  const route = createRoute({
    method: 'get',
    path: '/healthz',
    summary: 'Whether the host keeps up with its communities',
    responses: { 200: json(healthSchema, 'Healthy'), 503: json(healthSchema, 'Starting or lagging') },
  })
  const routes = createApi().openapi(route, (c) => {
    const logs = context.watcher.status().map((status) => healthOfLog(context, status))
    // Anyone's DID can make a host follow another registry, so only its own communities decide.
    const status = logs.find((log) => log.status !== 'ok' && context.config.communities.includes(log.did))?.status
    c.header('cache-control', 'no-store')
    const health: Health = { status: status ?? 'ok', logs, warnings: warnings() }
    return status === undefined ? c.json(health, 200) : c.json(health, 503)
  })
  return { routes }
}
