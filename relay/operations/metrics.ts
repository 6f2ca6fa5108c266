import { createRoute, z } from '@hono/zod-openapi'
import { collectDefaultMetrics, Gauge } from 'prom-client'
import type { HostContext } from '../context.ts'
import { createApi } from '../http/api.ts'
import type { Job } from '../job.ts'
import { freeBytes } from './disk.ts'
import { healthOfLog } from './health.ts'

const logGauges = [
  ['fora_log_entries', 'Entries held of a log', 'entries'],
  ['fora_log_height', 'The block up to which a log is complete', 'height'],
  ['fora_log_lag_seconds', 'The age of the last block read', 'lagSeconds'],
] as const

/** Serves the registry to which every job adds its own figures. */
export function createMetrics(context: HostContext): Job {
  const { metrics, watcher } = context
  // At its default of 10 ms, sampling the event loop alone would keep an idle host busy.
  collectDefaultMetrics({ register: metrics, eventLoopMonitoringPrecision: 500 })
  for (const [name, help, field] of logGauges) {
    new Gauge({
      name,
      help,
      labelNames: ['did'],
      registers: [metrics],
      collect() {
        for (const status of watcher.status()) {
          const value = healthOfLog(context, status)[field]
          if (value !== undefined) this.set({ did: status.did }, value)
        }
      },
    })
  }
  new Gauge({
    name: 'fora_disk_free_bytes',
    help: "What is free on the disk of the host's directory",
    registers: [metrics],
    collect() {
      this.set(freeBytes(context.config.dir))
    },
  })
  const route = createRoute({
    method: 'get',
    path: '/metrics',
    summary: 'Figures for Prometheus',
    responses: { 200: { description: 'The text format', content: { 'text/plain': { schema: z.string() } } } },
  })
  const routes = createApi().openapi(route, async (c) =>
    c.text(await metrics.metrics(), 200, { 'content-type': metrics.contentType }),
  )
  return { routes }
}
