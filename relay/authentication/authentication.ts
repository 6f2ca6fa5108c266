import { hash } from 'node:crypto'
import type { Context } from 'hono'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Multikey } from '../../protocol/keys.ts'
import { limits } from '../../protocol/limits.ts'
import { badRequestSignature, type RequestClaim, readRequestClaim } from '../../protocol/requests/signed-request.ts'
import { instantOf, minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { GroupCommit } from '../database/group-commit.ts'
import { Sql } from '../database/statements.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { holdsNow, keyLogsOf } from '../watcher/catch-up.ts'
import { checkSignature } from './signatures.ts'

/** The DID whose key signed a request. Call it once for a request: it uses up the nonce. */
export type Authenticate = (c: Context) => Promise<Did>

/** `resolveKeys` gives the `authentication` keys of a DID's current document. */
export function createAuthentication(
  { db, now, origin, config, communities, watcher }: HostContext,
  resolveKeys: (member: Did) => Promise<readonly Multikey[]>,
): Authenticate {
  const sql = new Sql(db)
  const limitRequests = createRateLimit(limits.signedRequests, minute, now)
  const nonces = new GroupCommit((_: null, claims: readonly RequestClaim[]) =>
    sql.transaction(() => {
      const at = instantOf(now())
      sql.run('DELETE FROM used_nonces WHERE expires <= ?', at)
      const insert = 'INSERT OR IGNORE INTO used_nonces VALUES (?, ?)'
      // One that expired while its keys were looked up may just have been forgotten.
      return claims.map(
        ({ expires, key, nonce }) =>
          expires > at && sql.run(insert, expires, hash('sha256', key + nonce, 'buffer')) > 0,
      )
    }),
  )
  const isKnown = (did: Did): boolean =>
    communities.all().some((community) => community.view().member(did) !== undefined)

  return async (c) => {
    limitRequests(clientAddress(c, config.trustedProxies))
    // The host's own address, not the one that the request claims to have been sent to.
    const { pathname, search } = new URL(c.req.url)
    const body = c.req.method === 'GET' ? undefined : new Uint8Array(await c.req.arrayBuffer())
    const request = { method: c.req.method, url: origin + pathname + search, body }
    const claim = await readRequestClaim(request, (name) => c.req.header(name), now())
    const { member, key } = claim
    if (!checkSignature(key, claim.signedBytes, claim.signature)) {
      throw badRequestSignature(`it does not match; this host goes by ${origin}`)
    }
    // A stranger must not be able to send the host off to fetch a document.
    if (member.startsWith('did:web:') && !(await holdsNow(watcher, communities.dids(), () => isKnown(member)))) {
      throw new ForaError('forbidden', 'not_member', `${quoted(member)} is not a member of a community on this host.`)
    }
    const isListed = async (): Promise<boolean> => (await resolveKeys(member)).includes(key)
    if (!(await holdsNow(watcher, keyLogsOf(member), isListed))) {
      const message = `${key} is not an authentication key of ${quoted(member)}. Is this device revoked, or not added yet?`
      throw new ForaError('unauthenticated', 'unknown_request_key', message)
    }
    if (!(await nonces.add(null, claim))) {
      throw new ForaError('unauthenticated', 'replayed_request', 'This request was sent before. Sign it again.')
    }
    return member
  }
}
