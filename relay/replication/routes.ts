import { createRoute, type OpenAPIHono } from '@hono/zod-openapi'
import type { Context } from 'hono'
import { limits } from '../../protocol/limits.ts'
import { batchSchema, outcomesSchema } from '../../protocol/objects/answers.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Posts } from '../posts/posts.ts'
import { scopeOf } from '../posts/storage/store.ts'
import type { Community } from '../watcher/communities.ts'
import { contentsFor, readBatch } from './batch.ts'
import type { Directory } from './directory.ts'
import type { RangeTree } from './range-tree.ts'
import { seal } from './sealing.ts'
import {
  announcementSchema,
  fetchedSchema,
  peersSchema,
  positionsSchema,
  questionSchema,
  rangesSchema,
} from './wire.ts'

export interface RouteParts {
  readonly posts: Posts
  readonly directory: Directory
  readonly treeOf: (community: Community) => RangeTree
  readonly onNewPeer: (community: Community) => void
}

const base = `${communityPath}/replication`
const params = didParameter

/** Open to anyone: objects vouch for themselves, so a peer needs no account for what is public. */
export function replicationRoutes(
  context: HostContext,
  { posts, directory, treeOf, onNewPeer }: RouteParts,
): OpenAPIHono {
  const { communities, config, now } = context
  const senderOf = (c: Context): string => clientAddress(c, config.trustedProxies)
  const limitRequests = createRateLimit(limits.peerRequests, minute, now)
  const limitUnwanted = createRateLimit(limits.peerRefusals, minute, now)
  const api = createApi()
  api.use(`${base.replace('{did}', ':did')}/*`, limitJson(limits.batchBytes.value), (c, next) => {
    limitRequests(senderOf(c))
    return next()
  })

  const peerList = { 200: json(peersSchema, 'This host, and the announced hosts that answer it') }
  api.openapi(
    createRoute({
      method: 'get',
      path: `${base}/peers`,
      summary: 'List peers',
      request: { params },
      responses: peerList,
    }),
    async (c) => c.json(await directory.describe(communities.get(c.req.param('did')))),
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/peers`,
      summary: 'Announce a host, which is kept if it answers for the community and there is room',
      request: { params, body: json(announcementSchema, 'Its address') },
      responses: peerList,
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      if (await directory.consider(community, c.req.valid('json').origin, senderOf(c))) onNewPeer(community)
      return c.json(await directory.describe(community))
    },
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/ranges`,
      summary: 'Compare ranges of positions',
      request: { params, body: json(questionSchema, 'Ranges, each by its prefix') },
      responses: { 200: json(rangesSchema, 'An answer for each range') },
    }),
    async (c) => {
      const tree = treeOf(communities.get(c.req.param('did')))
      await tree.warm()
      return c.json(tree.answer(c.req.valid('json').ranges))
    },
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/fetch`,
      summary: 'Fetch signed objects',
      request: { params, body: json(positionsSchema, 'Their positions') },
      responses: { 200: json(fetchedSchema, 'Those that the host holds and the caller may have, as many as fit') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const { positions, key } = c.req.valid('json')
      const batch = readBatch(scopeOf(posts.store, community), positions)
      const isSealed = batch.closed.length > 0 && key !== undefined && (await directory.isListedKey(community, key))
      const sealed = isSealed ? `,"sealed":"${await seal(batch.closed, key)}"` : ''
      // The stored text goes out as it is, unparsed.
      const body = `{"covered":${batch.covered},"objects":[${isSealed ? batch.open : contentsFor(batch, false)}]${sealed}}`
      return c.body(body, 200, { 'content-type': 'application/json' }) as never
    },
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/objects`,
      summary: 'Push new signed objects',
      request: { params, body: json(batchSchema, 'The objects') },
      responses: { 200: json(outcomesSchema, 'What became of each') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const { objects } = c.req.valid('json')
      const sender = senderOf(c)
      // Paid before the signatures are checked, and paid back for each object that was worth checking.
      limitUnwanted(sender, objects.length)
      const outcomes = await posts.intake.receive(community, objects, { via: 'push', sender })
      limitUnwanted(sender, -outcomes.filter(({ state }) => state === 'stored').length)
      return c.json({ outcomes })
    },
  )
  return api
}
