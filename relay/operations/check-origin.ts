import { messageOf } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { HostConfig } from '../config.ts'
import type { CheckResult } from './check-result.ts'
import { healthSchema } from './health.ts'

/** From a block kept for documentation (RFC 5737), so no real caller has it. */
const madeUpCaller = '192.0.2.1'

/** Calls the host at its public address, as others would, to find what a reverse proxy gets wrong. */
export async function checkOrigin({ origin, trustedProxies, communities }: HostConfig): Promise<CheckResult> {
  if (origin === undefined) return ['warning', 'None is set, so only this machine can use the host. Set --origin.']
  const call = (path: string, init?: RequestInit): Promise<Response> =>
    fetch(origin + path, { ...init, redirect: 'manual', signal: AbortSignal.timeout(limits.fetchMs.value) })

  const response = await call('/healthz', { headers: { 'x-forwarded-for': madeUpCaller } }).catch(
    (error: Error) => error,
  )
  if (response instanceof Error) {
    const cause = messageOf(response.cause ?? response) || 'no connection'
    return ['warning', `Nothing answers at ${origin} (${cause}). Are the host and its proxy running?`]
  }
  const location = response.headers.get('location')
  if (location !== null) return ['problem', `${origin} redirects to ${location}. Set --origin to the final address.`]
  const health = healthSchema.safeParse(await response.json().catch(() => undefined)).data
  if (health === undefined) {
    return ['problem', `${origin} answers with HTTP ${response.status}, but not as a Fora host. Check the proxy.`]
  }
  if (health.origin !== origin) {
    return [
      'problem',
      `The host there goes by ${health.origin}, so it refuses signed requests. Restart it with --origin.`,
    ]
  }
  const unserved = communities.find((community) => !health.logs.some(({ did }) => did === community))
  if (unserved !== undefined) return ['problem', `The host there does not serve ${unserved}. Restart it.`]
  if (health.caller === madeUpCaller) {
    const advice = 'Have the proxy append to X-Forwarded-For, or lower --trusted-proxies.'
    return ['problem', `Callers can choose their own address, and so escape every rate limit. ${advice}`]
  }
  if (health.status !== 'ok') return ['problem', `The host at ${origin} is ${health.status}.`]

  if (!(await isRefusedByHost(call('/.well-known/webfinger')))) {
    return ['problem', 'The proxy keeps /.well-known/webfinger from the host, so no fediverse server can find it.']
  }
  const body = new Uint8Array(limits.imageBytes.value)
  if (!(await isRefusedByHost(call(`/api/v1/communities/${communities[0]}/images`, { method: 'POST', body })))) {
    return ['problem', `The proxy does not pass on an image. Let it take bodies of ${body.length} bytes.`]
  }
  if (!origin.startsWith('https:')) return ['warning', 'Fediverse servers need https. Put a reverse proxy in front.']
  if (trustedProxies === 0) return ['warning', "Every caller shares the proxy's rate limits. Set --trusted-proxies 1."]
  return ['ok', `${origin} reaches a healthy host.`]
}

/** The request is incomplete on purpose. A refusal in the host's own format shows that it got through. */
async function isRefusedByHost(asked: Promise<Response>): Promise<boolean> {
  const response = await asked.catch(() => undefined)
  await response?.body?.cancel()
  return response?.headers.get('content-type') === 'application/problem+json'
}
