import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { objectPageSchema, pagedSchema, postSchema } from '../../../protocol/objects/answers.ts'
import { postIdSchema } from '../../../protocol/objects/ids.ts'
import { minute } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json } from '../../http/api.ts'
import { clientAddress } from '../../http/client-address.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { Reader } from '../reading/reader.ts'
import { pageQuerySchema } from '../storage/paging.ts'

export const postsPage = { 200: json(pagedSchema(postSchema), 'A page of posts') }

const memberParameter = didParameter.extend({ member: z.string().describe("The member's DID") })

/** What anyone may read. */
export function readingRoutes({ communities, config, now }: HostContext, read: Reader): OpenAPIHono {
  const limitSearches = createRateLimit(limits.searches, minute, now)
  const api = createApi()

  api.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/feed`,
      summary: 'The first posts of threads, newest first',
      request: { params: didParameter, query: pageQuerySchema },
      responses: postsPage,
    }),
    (c) => c.json(read.feed(communities.get(c.req.param('did')), c.req.valid('query'))),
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
      request: {
        params: didParameter,
        query: pageQuerySchema.extend({ q: z.string().describe('Words, "a phrase" or a prefix*') }),
      },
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
