import { createRoute, z } from '@hono/zod-openapi'
import type { HostContext } from '../context.ts'
import { createApi, json } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import type { Job } from '../job.ts'
import type { LogStatus } from '../watcher/log-reader.ts'
import { diskWarning } from './disk.ts'
import { originWarning } from './former-origin.ts'

const logHealth = z.object({
  did: z.string(),
  status: z.enum(['ok', 'starting', 'lagging']),
  entries: z.int(),
  total: z.int().optional().describe('While catching up: how many entries there are to read in all'),
  height: z.int().optional(),
  trust: z.string().optional(),
  lagSeconds: z.number().optional().describe('The age of the last block read'),
  failure: z.string().optional(),
})

export const healthSchema = z.object({
  status: logHealth.shape.status,
  origin: z.string().describe('The address that the host goes by'),
  caller: z.string().describe('The address to which the host counts this request, in its rate limits'),
  logs: z.array(logHealth),
  warnings: z.array(z.string()).describe('What an operator should see to, although the host still serves'),
})

export type Health = z.infer<typeof healthSchema>

/** Lag is the age of the last block read, so a stuck node, a halted chain and a dead node all show. */
export function healthOfLog({ now, config }: HostContext, status: LogStatus): Health['logs'][number] {
  const { did, entries, total, complete, failure } = status
  if (complete === undefined) return { did, status: 'starting', entries, total, failure }
  const lagSeconds = Math.max(0, Math.round(now() / 1000 - complete.time))
  const { height, trust } = complete
  return {
    did,
    status: lagSeconds > config.maxLagSeconds ? 'lagging' : 'ok',
    entries,
    total,
    height,
    trust,
    lagSeconds,
    failure,
  }
}

export function createHealth(context: HostContext, accountWarnings: () => string[]): Job {
  const { communities, config, db, origin, watcher, log } = context
  const brokenLogs = (): string[] =>
    watcher
      .status()
      .flatMap(({ did, isBroken, failure }) =>
        isBroken && communities.has(did) ? `${did} cannot be followed. ${failure}` : [],
      )
  const warnings = (): string[] =>
    [...accountWarnings(), ...brokenLogs(), diskWarning(config.dir), originWarning(db, config.origin)].filter(
      (text) => text !== undefined,
    )
  const route = createRoute({
    method: 'get',
    path: '/healthz',
    summary: 'Whether the host keeps up with its communities',
    responses: { 200: json(healthSchema, 'Healthy'), 503: json(healthSchema, 'Starting or lagging') },
  })
  const routes = createApi().openapi(route, (c) => {
    const logs = watcher.status().map((status) => healthOfLog(context, status))
    // Anyone's DID can make a host follow another registry, so only its own communities decide.
    const own = logs.filter(({ did }) => communities.has(did))
    // One that is broken must not take the others out of service.
    const sound = own.filter(({ did }) => !watcher.statusOf(did)?.isBroken)
    const status = (sound.length > 0 ? sound : own).find(({ status }) => status !== 'ok')?.status
    c.header('cache-control', 'no-store')
    const caller = clientAddress(c, config.trustedProxies)
    const health: Health = { status: status ?? 'ok', origin, caller, logs, warnings: warnings() }
    return status === undefined ? c.json(health, 200) : c.json(health, 503)
  })
  return {
    routes,
    start() {
      for (const warning of warnings()) log.warn(warning)
    },
  }
}
