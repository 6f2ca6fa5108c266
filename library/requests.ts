// Members' signed requests, as hosts take them, for any service to take.

import * as z from 'zod'
import { registryOf } from '../protocol/did.ts'
import { ForaError, quoted } from '../protocol/errors.ts'
import { verifySignature } from '../protocol/keys.ts'
import { limits } from '../protocol/limits.ts'
import { readBounded } from '../protocol/read-bounded.ts'
import * as signed from '../protocol/requests/signed-request.ts'
import { type Instant, instantOf } from '../protocol/time.ts'
import { abortable, type CallOptions, checked, checkedOptions } from './calls.ts'
import type { Connection } from './connection.ts'
import { checkedIdentity, deviceSignerOf, type Identity } from './identity.ts'
import { type Member, memberOf } from './snapshot.ts'

const requestSchema = z.instanceof(Request).refine((request) => !request.bodyUsed, 'its body has been read already')

/** The body stays in the request for its owner to read. */
async function describe(request: Request, maxBytes = Number.POSITIVE_INFINITY): Promise<signed.MemberRequest> {
  const { method, url } = request
  const body = await readBounded(request.clone().body, maxBytes)
  if (body === undefined) throw new ForaError('tooLarge', 'too_large', `The request's body is over ${maxBytes} bytes.`)
  return { method, url, body }
}

/** A copy of the request that proves who sends it. It holds once, at its own URL, for a few minutes. */
export async function signRequest(identity: Identity, request: Request, options?: CallOptions): Promise<Request> {
  const self = checkedIdentity(identity)
  const signer = { did: self.did, device: deviceSignerOf(self) }
  checked('request', requestSchema, request)
  return abortable(checkedOptions({}, options).signal, async () => {
    const headers = new Headers(request.headers)
    const added = await signed.signRequest(await describe(request), signer, Date.now())
    for (const [name, value] of Object.entries(added)) headers.set(name, value)
    return new Request(request.clone(), { headers })
  })
}

/** @internal */
export function createRequestVerifier(connection: Connection): (request: unknown, options: unknown) => Promise<Member> {
  const { client, call, refresh, requireRecent } = connection
  /** Members' nonces, oldest first, each with the time from which its request is too old anyway. */
  const used = new Map<string, Instant>()

  const useUp = ({ key, nonce, expires }: signed.RequestClaim): void => {
    const now = instantOf(Date.now())
    for (const [name, end] of used) {
      if (end > now) break
      used.delete(name)
    }
    // One that expired while the chain was read may just have been forgotten.
    if (expires <= now || used.has(key + nonce)) {
      throw new ForaError('unauthenticated', 'replayed_request', 'This request was sent before. Sign it again.')
    }
    used.set(key + nonce, expires)
  }

  return async (given, options) => {
    const request = checked('request', requestSchema, given)
    const { signal, maxBodyBytes } = checkedOptions(
      { maxBodyBytes: z.int().min(0).default(limits.requestBytes.value) },
      options,
    )
    return call(signal, async () => {
      const header = (name: string): string | undefined => request.headers.get(name) ?? undefined
      const claim = await signed.readRequestClaim(await describe(request, maxBodyBytes), header, Date.now())
      const { member: did, key } = claim
      if (!verifySignature(key, claim.signedBytes, claim.signature)) {
        throw signed.badRequestSignature(`it does not match; this service goes by ${new URL(request.url).origin}`)
      }
      await refresh()
      requireRecent(client.did, client.complete)
      const view = client.view()
      const member = view.member(did)
      if (view.summary.dissolved) throw new ForaError('gone', 'dissolved', 'The community has been dissolved.')
      if (member?.status === 'banned') throw new ForaError('forbidden', 'banned', `${member.handle} is banned.`)
      if (member?.status !== 'active') throw new ForaError('forbidden', 'not_member', `${quoted(did)} is not a member.`)
      if (!(await client.access.members.member(did)).authentication.includes(key)) {
        const message = `${key} is not an authentication key of ${quoted(did)}. Is this device revoked?`
        throw new ForaError('unauthenticated', 'unknown_request_key', message)
      }
      if (did.startsWith('did:fora:')) {
        requireRecent(registryOf(did), (await client.access.logs.registry(registryOf(did))).complete)
      }
      useUp(claim)
      return memberOf(view, member)
    })
  }
}
