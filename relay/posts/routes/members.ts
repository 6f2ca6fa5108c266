import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import type { Context } from 'hono'
import type { Did } from '../../../protocol/did.ts'
import { ForaError, fromProblem } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import {
  batchSchema,
  type Outcome,
  objectPageSchema,
  outcomeSchema,
  outcomesSchema,
  pagedSchema,
  reportSchema,
} from '../../../protocol/objects/answers.ts'
import { isSecondVersion } from '../../../protocol/objects/signed-object.ts'
import type { Authenticate } from '../../authentication/authentication.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../../http/api.ts'
import { clientAddress } from '../../http/client-address.ts'
import { catchUp, holdsNow } from '../../watcher/catch-up.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Intake } from '../intake/intake.ts'
import type { Reader } from '../reading/reader.ts'
import { pageQuerySchema } from '../storage/paging.ts'
import { postsPage } from './public.ts'

const paged = { params: didParameter, query: pageQuerySchema }
const version = z.coerce.number().int().default(1).describe('The latest version of signed objects that you can read')
const versioned = { params: didParameter, query: pageQuerySchema.extend({ version }) }
const objectsPage = { 200: json(objectPageSchema, 'A page of signed objects') }

/** What a member does with signed requests. */
export function memberRoutes(
  context: HostContext,
  read: Reader,
  intake: Intake,
  authenticate: Authenticate,
): OpenAPIHono {
  const { communities, config, watcher } = context
  const api = createApi()

  /** The community of a request by one of its enforcers. */
  const enforced = async (c: Context, what: string): Promise<Community> => {
    const community = communities.get(c.req.param('did') ?? '')
    const member = await authenticate(c)
    const isEnforcer = (): boolean => community.view().officer('enforcer', member) !== undefined
    if (await holdsNow(watcher, [community.did], isEnforcer)) return community
    throw new ForaError('forbidden', 'not_enforcer', `Only enforcers may list ${what}.`)
  }

  const submit = async (c: Context, community: Community, member: Did): Promise<[Outcome, 200 | 201 | 202]> => {
    const value = await c.req.json().catch(() => {
      throw new ForaError('invalid', 'malformed_object', 'The body is not JSON.')
    })
    const source = { via: 'outbox', member, sender: clientAddress(c, config.trustedProxies) } as const
    const receive = async (): Promise<Outcome> => (await intake.receive(community, [value], source))[0] as Outcome
    const height = community.log.complete?.height ?? 0
    let outcome = await receive()
    // The author may know of an unban, a new member or a newly allowed kind of content.
    if (outcome.state === 'refused' && value?.seenHeight > height) {
      await catchUp(watcher, [community.did])
      outcome = await receive()
    }
    if (outcome.state === 'refused') throw fromProblem(outcome.problem.status, outcome.problem)
    if (value.object?.type === 'Note' && value.type === 'Create') c.header('location', community.urls.post(outcome.id))
    return [outcome, ({ known: 200, stored: 201, waiting: 202 } as const)[outcome.state]]
  }

  api.openapi(
    createRoute({
      method: 'post',
      path: `${communityPath}/outbox`,
      summary: 'Hand in one of your signed objects (signed request)',
      middleware: [limitJson(limits.requestBytes.value)],
      request: {
        params: didParameter,
        body: { content: { 'application/activity+json': { schema: { type: 'object' } } } },
      },
      responses: {
        200: json(outcomeSchema, 'The host had it already'),
        201: json(outcomeSchema, 'Stored'),
        202: json(outcomeSchema, 'Stored, and waiting for its parent or for the chain'),
      },
    }),
    async (c) => c.json(...(await submit(c, communities.get(c.req.param('did')), await authenticate(c)))),
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${communityPath}/import`,
      summary: 'Hand in your earlier objects, as history that is not announced (signed request)',
      middleware: [limitJson(limits.batchBytes.value)],
      request: { params: didParameter, body: json(batchSchema, 'Objects signed for this community') },
      responses: { 200: json(outcomesSchema, 'What became of each') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const sender = clientAddress(c, config.trustedProxies)
      const source = { via: 'import', member: await authenticate(c), sender } as const
      return c.json({ outcomes: await intake.receive(community, c.req.valid('json').objects, source) })
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/export`,
      summary: 'All your signed objects, shown or not (signed request)',
      request: versioned,
      responses: objectsPage,
    }),
    async (c) => {
      const query = c.req.valid('query')
      const page = read.exportOf(communities.get(c.req.param('did')), await authenticate(c), query)
      return c.json({
        ...page,
        items: page.items.filter((activity) => query.version > 1 || !isSecondVersion({ activity })),
      })
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/inbox`,
      summary: 'Your direct messages, sent and received, newest first (signed request)',
      request: paged,
      responses: objectsPage,
    }),
    async (c) => {
      const page = read.messages(communities.get(c.req.param('did')), await authenticate(c), c.req.valid('query'))
      return c.json({ ...page, items: page.items.map(({ activity }) => activity) })
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/timeline`,
      summary: 'Posts by those you follow, and replies to you (signed request)',
      request: paged,
      responses: postsPage,
    }),
    async (c) =>
      c.json(read.timeline(communities.get(c.req.param('did')), await authenticate(c), c.req.valid('query'))),
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/reports`,
      summary: 'Reports, newest first (signed request by an enforcer)',
      request: paged,
      responses: { 200: json(pagedSchema(reportSchema), 'A page of reports') },
    }),
    async (c) => c.json(read.reports(await enforced(c, 'reports'), c.req.valid('query'))),
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/held`,
      summary: "Guests' threads that wait to be let in, newest first (signed request by an enforcer)",
      request: paged,
      responses: postsPage,
    }),
    async (c) => c.json(read.held(await enforced(c, 'held threads'), c.req.valid('query'))),
  )

  // ActivityPub clients find the same outbox and inbox on the member's Person.
  const person = '/c/:slug/members/:handle'
  const owner = async (c: Context<object, typeof person>): Promise<[Community, Did]> => {
    const community = communities.getBySlug(c.req.param('slug'))
    const member = await authenticate(c)
    const isOwner = (): boolean => community.view().memberByHandle(c.req.param('handle'))?.did === member
    if (await holdsNow(watcher, [community.did], isOwner)) return [community, member]
    throw new ForaError('forbidden', 'not_owner', "This is another member's outbox or inbox.")
  }
  api.post(`${person}/outbox`, limitJson(limits.requestBytes.value), async (c) =>
    c.json(...(await submit(c, ...(await owner(c))))),
  )
  api.get(`${person}/inbox`, async (c) => {
    const [community, member] = await owner(c)
    const after = c.req.query('after')
    const { items, next } = read.inbox(community, member, { after })
    const inbox = `${community.urls.member(c.req.param('handle'))}/inbox`
    const collection = {
      '@context': 'https://www.w3.org/ns/activitystreams',
      id: after === undefined ? inbox : `${inbox}?after=${after}`,
      type: 'OrderedCollectionPage',
      orderedItems: items,
      next: next && `${inbox}?after=${next}`,
    }
    return c.json(collection, 200, { 'content-type': 'application/activity+json' })
  })
  return api
}
