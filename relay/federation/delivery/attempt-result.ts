import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Answer } from '../../network/network.ts'
import { isPassingStatus, mayPass } from '../peers/failures.ts'

/** What one try means. `doubtful` is a failure that may lie with this activity, and not with the server. */
export interface AttemptResult {
  readonly outcome: 'delivered' | 'skipped' | 'refused' | 'blocked' | 'gone' | 'doubtful' | 'failed'
  readonly reason?: string
  readonly retryAfterMs?: number
}

const firstPauseMs = 1000

export function resultOf({ status, headers }: Pick<Answer, 'status' | 'headers'>, now: number): AttemptResult {
  if (status < 300) return { outcome: 'delivered' }
  const reason = `HTTP status ${status}`
  if (status === 410) return { outcome: 'gone', reason }
  // A 401 is also what a server says when it could not fetch our key just then.
  if (status === 401 || status === 500) return { outcome: 'doubtful', reason }
  // Software that is not known gets each post in several shapes, and may refuse some. No refusal is tried again.
  if (!isPassingStatus(status)) return { outcome: 'refused', reason }
  const asked = headers['retry-after'] ?? ''
  const retryAfterMs = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - now
  return { outcome: 'failed', reason, retryAfterMs: retryAfterMs || undefined }
}

/** A fault of this host's own, such as a full disk, loses nothing. */
export function resultOfError(error: unknown): AttemptResult {
  const outcome = error instanceof ForaError && !mayPass(error) ? 'refused' : 'failed'
  return { outcome, reason: String(error) }
}

/** Three times as long after each failure, and spread out, so that a server that comes back is not rushed. */
export function pauseMs(failures: number, { retryAfterMs = 0 }: AttemptResult, random = Math.random()): number {
  const backoff = firstPauseMs * 3 ** (failures - 1) * (1 + random / 4)
  return Math.round(Math.min(limits.deliveryPauseSeconds.value * 1000, Math.max(backoff, retryAfterMs)))
}
