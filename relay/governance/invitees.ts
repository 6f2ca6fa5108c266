import { createRoute, z } from '@hono/zod-openapi'
import { LRUCache } from 'lru-cache'
import { invitationBytes, requireUnused } from '../../protocol/community/invitations.ts'
import { inviteeMark, inviteeSchema } from '../../protocol/community/invitee.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type Multikey, verifySignature } from '../../protocol/keys.ts'
import { limits } from '../../protocol/limits.ts'
import { day, hour, instantOf, minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'

/** Devices that have shown an unused link, and have no identity yet. */
export interface Invitees extends Job {
  /** The community that has invited one of these keys. It answers so once. */
  take(keys: readonly Multikey[]): Did | undefined
}

const route = createRoute({
  method: 'post',
  path: `${communityPath}/invitees`,
  summary: 'Show an unused invitation link, so that the identity about to be made does not count as a stranger’s',
  middleware: [limitJson(limits.requestBytes.value)],
  request: { params: didParameter, body: json(inviteeSchema, 'The device, and the link’s signature') },
  responses: { 200: json(z.object({}), 'Noted, for an hour') },
})

export function createInvitees({ communities, config, now }: HostContext): Invitees {
  const expected = new LRUCache<Multikey, Did>({ max: 10_000, ttl: hour * 1000 })
  const limitCaller = createRateLimit(limits.messagesPerCaller, minute, now)
  const limitLink = createRateLimit(limits.identitiesPerLink, day, now)
  const routes = createApi().openapi(route, (c) => {
    limitCaller(clientAddress(c, config.trustedProxies))
    const { did, view } = communities.get(c.req.valid('param').did)
    const { device, invitation } = c.req.valid('json')
    requireUnused(invitation.key, view(), instantOf(now()))
    const signature = Buffer.from(invitation.signature, 'base64')
    if (!verifySignature(invitation.key, invitationBytes(did, inviteeMark, device), signature)) {
      throw new ForaError('unauthenticated', 'bad_signature', 'The link’s key did not sign that.')
    }
    if (!expected.has(device)) limitLink(invitation.key)
    expected.set(device, did)
    return c.json({}, 200)
  })
  return {
    routes,
    take(keys) {
      const key = keys.find((one) => expected.has(one))
      if (key === undefined) return undefined
      const community = expected.get(key)
      expected.delete(key)
      return community
    },
  }
}
