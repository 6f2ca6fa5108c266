import { createRoute, z } from '@hono/zod-openapi'
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import type { Did } from '../../../protocol/did.ts'
import { correspondentSchema, mailboxSchema } from '../../../protocol/direct-messages/answers.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { type MemberState, memberStateSchema } from '../../../protocol/identity/member-state.ts'
import { limits } from '../../../protocol/limits.ts'
import { minute } from '../../../protocol/time.ts'
import type { Authenticate } from '../../authentication/authentication.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json } from '../../http/api.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { Job } from '../../job.ts'
import { type Correspondent, Correspondents } from '../../posts/storage/correspondents.ts'
import { pageQuerySchema } from '../../posts/storage/paging.ts'
import { type Store, scopeOf } from '../../posts/storage/store.ts'
import { parseActorUrl } from '../../urls.ts'
import { holdsNow } from '../../watcher/catch-up.ts'
import type { Community } from '../../watcher/communities.ts'
import { guestOf } from '../guests/guest-post.ts'
import { isBlocked } from '../peers/blocks.ts'
import { orElse } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'
import { askWebFinger } from '../peers/webfinger.ts'
import { readMailbox } from './mailbox.ts'

export interface MessageNeeds {
  readonly store: Store
  readonly peers: Peers
  readonly authenticate: Authenticate
}

const hostsSearched = 8

/** What a member's client needs for direct messages with members of other communities. */
export function createMessageRoutes(context: HostContext, { store, peers, authenticate }: MessageNeeds): Job {
  const { communities, network, now, origin, watcher } = context
  const limitLookUps = createRateLimit(limits.accountLookUps, minute, now)

  async function byAddress(community: Community, name: string): Promise<Correspondent> {
    const server = originOf(name) ?? `https://${name.split('@').at(-1)}`
    const actor = isBlocked(community, server) ? undefined : await peers.lookUp(name)
    if (actor === undefined || isBlocked(community, actor.id)) {
      throw new ForaError('forbidden', 'blocked_domain', `This community has blocked the server of ${quoted(name)}.`)
    }
    const found = asCorrespondent(actor)
    if (found !== undefined) return found
    throw new ForaError(
      'refused',
      'no_direct_messages',
      `${quoted(name)} is not a member of a Fora community, so nothing can be encrypted to them. Mention them in a public post.`,
    )
  }

  /** A DID names no host, so those that its document lists are asked, then this one and those that it has met. */
  async function byDid(community: Community, did: Did, listed: readonly string[]): Promise<Correspondent> {
    const met = store.sql.values<string>(
      `SELECT id FROM peer_actors WHERE instr(actor, '"did:') ORDER BY instr(actor, ?) = 0, fetched_at DESC LIMIT 200`,
      did,
    )
    const named = [...listed, origin, ...met]
    const hosts = [...new Set(named.flatMap((url) => originOf(url) ?? []))].filter(
      (host) => !isBlocked(community, host),
    )
    const ask = async (host: string): Promise<Correspondent | undefined> =>
      asCorrespondent(await peers.actor(await askWebFinger(network, host, did)))
    const answers = await Promise.all(hosts.slice(0, hostsSearched).map((host) => ask(host).catch(orElse(undefined))))
    const found = answers.find((answer) => answer?.did === did)
    if (found !== undefined) return { ...found, guessed: 1 }
    throw new ForaError(
      'notFound',
      'unknown_recipient',
      `No host that this one knows has a member ${quoted(did)}. Use their address, such as sam.orchard@other.example.`,
    )
  }

  async function keysOf({ did, actor }: Correspondent): Promise<MemberState | undefined> {
    const { status, body } = await network.request(`${originOf(actor)}/api/v1/members/${encodeURIComponent(did)}`)
    return status === 200 ? memberStateSchema.omit({ stored: true }).safeParse(parseDocument(body)).data : undefined
  }

  const routes = createApi()
  routes.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/correspondents`,
      summary: 'Find a member of another community, to write to them (signed request by a member)',
      request: {
        params: didParameter,
        query: z.object({
          name: z.string().max(limits.activityIdLength.value).describe('`name@server`, an address or a DID'),
          hosts: z
            .string()
            .max(limits.activityIdLength.value)
            .optional()
            .describe("Addresses from the DID's document, with spaces between"),
        }),
      },
      responses: { 200: json(correspondentSchema, 'Their DID and address') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const member = await authenticate(c)
      if (!(await holdsNow(watcher, [community.did], () => community.view().member(member)?.status === 'active'))) {
        throw new ForaError('forbidden', 'not_member', 'Only members in good standing may look up accounts.')
      }
      limitLookUps(member)
      const { name, hosts = '' } = c.req.valid('query')
      const own = new Correspondents(store.sql, community, member)
      const known = name.startsWith('did:') ? own.get(name) : await byAddress(community, name)
      const found = known && !known.guessed ? known : await byDid(community, name, hosts.split(' '))
      own.choose(found)
      // A host that merely claims a DID must not also be the one to say what its keys are.
      const keys = found.guessed ? undefined : await keysOf(found).catch(orElse(undefined))
      return c.json({ did: found.did, address: found.address, keys })
    },
  )
  routes.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/mailbox`,
      summary: 'Your direct messages, with those from other communities, newest first (signed request)',
      request: { params: didParameter, query: pageQuerySchema },
      responses: { 200: json(mailboxSchema, 'A page of signed objects') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const member = await authenticate(c)
      return c.json(readMailbox(scopeOf(store, community), member, c.req.valid('query')))
    },
  )
  return { routes }
}

function asCorrespondent(actor: RemoteActor): Correspondent | undefined {
  const did = actor.alsoKnownAs.find((alias) => alias.startsWith('did:'))
  return did && parseActorUrl(actor.id)?.handle ? { did, actor: actor.id, address: guestOf(actor).handle } : undefined
}
