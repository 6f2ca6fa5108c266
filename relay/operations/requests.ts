import { Histogram } from 'prom-client'
import type { HostContext } from '../context.ts'
import type { RequestObserver } from '../http/server.ts'

/** Times each request, and logs it at the level `debug`: without its query or caller, which are the member's business. */
export function observeRequests({ metrics, log }: Pick<HostContext, 'metrics' | 'log'>): RequestObserver {
  const durations = new Histogram({
    name: 'fora_http_request_seconds',
    help: 'How long requests took, by HTTP status',
    labelNames: ['status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [metrics],
  })
  return ({ method, url = '' }, response) => {
    const start = performance.now()
    response.on('finish', () => {
      const ms = performance.now() - start
      const status = response.statusCode
      durations.observe({ status }, ms / 1000)
      if (log.isLevelEnabled('debug'))
        log.debug({ method, path: url.split('?', 1)[0], status, ms: Math.round(ms) }, 'request')
    })
  }
}
