import type { Instant } from '../../../protocol/time.ts'
import { readCavage, signCavage } from './cavage.ts'
import { readRfc9421, signRfc9421 } from './rfc9421.ts'
import type { Claim, IncomingRequest, OutgoingRequest, Scheme } from './signature.ts'

/** The headers that sign a request. */
export function signRequest(request: OutgoingRequest & { readonly scheme: Scheme }): Promise<Record<string, string>> {
  return request.scheme === 'cavage' ? signCavage(request) : signRfc9421(request)
}

/** Checks all that needs no key, and gives what is left for `claimHolds`. Undefined if the POST is not signed. */
export function readClaim(request: IncomingRequest, now: Instant): Claim | undefined {
  if (request.headers.signature === undefined) return undefined
  return request.headers['signature-input'] === undefined ? readCavage(request, now) : readRfc9421(request, now)
}
