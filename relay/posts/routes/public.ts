import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import {
  governanceMatchesSchema,
  objectPageSchema,
  pagedSchema,
  postSchema,
} from '../../../protocol/objects/answers.ts'
import { postIdSchema } from '../../../protocol/objects/ids.ts'
import { minute } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json } from '../../http/api.ts'
import { clientAddress } from '../../http/client-address.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { Reader } from '../reading/reader.ts'
import type { Threads } from '../reading/threads.ts'
import { pageQuerySchema } from '../storage/paging.ts'

export const postsPage = { 200: json(pagedSchema(postSchema), 'A page of posts') }

const memberParameter = didParameter.extend({ member: z.string().describe("The member's DID") })

const searching = {
  params: didParameter,
  query: pageQuerySchema.extend({ q: z.string().describe('Words, "a phrase" or a prefix*') }),
}

/** What anyone may read. */
export function readingRoutes({ communities, config, now }: HostContext, read: Reader, threads: Threads): OpenAPIHono {
  const limitSearches = createRateLimit(limits.searches, minute, now)
  const api = createApi()

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/feed`,
      summary: 'The first posts of threads: the newest first, or those with the latest replies',
      request: {
        params: didParameter,
        query: pageQuerySchema.extend({ order: z.enum(['newest', 'active']).optional() }),
      },
      responses: postsPage,
    }),
    (c) => {
      const [community, query] = [communities.get(c.req.param('did')), c.req.valid('query')]
      return c.json(query.order === 'active' ? threads.active(community, query) : read.feed(community, query))
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/pinned`,
      summary: 'The threads that enforcers have pinned',
      request: { params: didParameter },
      responses: postsPage,
    }),
    (c) => c.json({ items: threads.pinned(communities.get(c.req.param('did'))) }),
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/posts/{id}`,
      summary: 'One post, shown or not',
      request: { params: didParameter.extend({ id: z.string().max(64).describe('Its id, or enough of the start') }) },
      responses: { 200: json(postSchema, 'The post') },
    }),
    (c) => {
      const community = communities.get(c.req.param('did'))
      const post = read.find(community, read.complete(community, c.req.valid('param').id))
      if (post === undefined) throw new ForaError('notFound', 'unknown_post', 'This host has no such post.')
      return c.json(post)
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/posts/{id}/thread`,
      summary: 'The replies under a first post, or under a proposal as `proposal-12`',
      request: {
        params: didParameter.extend({ id: postIdSchema }),
        query: pageQuerySchema.extend({ order: z.enum(['oldest', 'newest']).optional() }),
      },
      responses: postsPage,
    }),
    (c) => c.json(read.thread(communities.get(c.req.param('did')), c.req.param('id'), c.req.valid('query'))),
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/search`,
      summary: 'Posts with all the words, newest first',
      request: searching,
      responses: postsPage,
    }),
    (c) => {
      limitSearches(clientAddress(c, config.trustedProxies))
      const query = c.req.valid('query')
      return c.json(read.search(communities.get(c.req.param('did')), query.q, query))
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/search/governance`,
      summary: 'Proposals, decisions and rules with all the words',
      request: searching,
      responses: { 200: json(governanceMatchesSchema, 'A page of proposals; the first has the rules too') },
    }),
    (c) => {
      limitSearches(clientAddress(c, config.trustedProxies))
      const query = c.req.valid('query')
      return c.json(read.searchGovernance(communities.get(c.req.param('did')), query.q, query))
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/members/{member}/posts`,
      summary: "A member's posts and replies, newest first",
      request: { params: memberParameter, query: pageQuerySchema },
      responses: postsPage,
    }),
    (c) => c.json(read.byAuthor(communities.get(c.req.param('did')), c.req.param('member'), c.req.valid('query'))),
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/members/{member}/statements`,
      summary: "A member's profile, move, identity statements and follows in force",
      request: { params: memberParameter, query: pageQuerySchema },
      responses: { 200: json(objectPageSchema, 'A page of signed objects') },
    }),
    (c) => c.json(read.statements(communities.get(c.req.param('did')), c.req.param('member'), c.req.valid('query'))),
  )
  return api
}
