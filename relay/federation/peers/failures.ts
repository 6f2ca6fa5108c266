// What it means when another server does not give what was asked of it.
import { ForaError } from '../../../protocol/errors.ts'
import type { Answer } from '../../network/network.ts'

/** Whether the same request may get another answer later. */
export function isPassingStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501)
}

/** The error for an answer that is not a success. */
export function refusal({ url, status }: Answer): ForaError {
  const message = `${url.href} answered with HTTP status ${status}.`
  if (status === 410) return new ForaError('gone', 'gone', message)
  if (status === 404) return new ForaError('notFound', 'not_found', message)
  return new ForaError(isPassingStatus(status) ? 'unavailable' : 'refused', 'fetch_refused', message)
}

/** Whether a request that failed so is worth trying again. */
export function mayPass(error: unknown): boolean {
  return error instanceof ForaError && (error.kind === 'unavailable' || error.kind === 'rateLimited')
}

/** For `catch`: a peer's failure gives the fallback, and a fault of ours still surfaces. */
export function orElse<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof ForaError) return fallback
    throw error
  }
}
