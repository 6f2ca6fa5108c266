import { ForaError } from '../../protocol/errors.ts'
import type { Limit } from '../../protocol/limits.ts'
import type { Clock, Seconds } from '../../protocol/time.ts'

/** Counts one use, or `cost` uses, under a key, and throws once the key is over its limit. */
export type RateLimit = (key: string, cost?: number) => void

const maxKeys = 50_000

/** A token bucket for each key, in bounded memory: the key that was idle longest is forgotten first. */
export function createRateLimit(limit: Limit, per: Seconds, now: Clock): RateLimit {
  const buckets = new Map<string, { readonly used: number; readonly at: number }>()
  return (key, cost = 1) => {
    const at = now()
    const last = buckets.get(key)
    const used = last === undefined ? 0 : Math.max(0, last.used - ((at - last.at) * limit.value) / (per * 1000))
    if (used + cost > limit.value) {
      throw new ForaError(
        'rateLimited',
        'rate_limited',
        `Over the limit of ${limit.value}: ${limit.what}. Wait a little.`,
      )
    }
    buckets.delete(key)
    buckets.set(key, { used: used + cost, at })
    if (buckets.size > maxKeys) buckets.delete(buckets.keys().next().value as string)
  }
}
