import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import { ForaError } from '../../protocol/errors.ts'
import { memberStateSchema } from '../../protocol/identity/member-state.ts'
import type { Members } from '../../protocol/resolution/resolver.ts'
import type { HostContext } from '../context.ts'
import { createApi, json } from '../http/api.ts'

/** For pages, which would otherwise have to read a registry's whole log. */
export function memberRoutes({ communities }: HostContext, members: Members): OpenAPIHono {
  return createApi()
    .openapi(
      createRoute({
        method: 'get',
        path: '/api/v1/members/{did}',
        summary: "A member's keys, past and present, on this host's word",
        request: { params: z.object({ did: z.string() }) },
        responses: { 200: json(memberStateSchema, 'The keys by their use') },
      }),
      async (c) => {
        const { did } = c.req.valid('param')
        if (did.startsWith('did:web:') && !communities.all().some(({ view }) => view().member(did))) {
          throw new ForaError('notFound', 'not_member', 'This host looks up a did:web here only for a member.')
        }
        return c.json(await members.member(did), 200)
      },
    )
    .openapi(
      createRoute({
        method: 'get',
        path: '/api/v1/registries/{did}/keys/{key}',
        summary: 'The DIDs whose documents a key has created or changed; how a recovery phrase finds its DID',
        request: { params: z.object({ did: z.string(), key: z.string().regex(/^z\w{1,64}$/, 'expected a Multikey') }) },
        responses: { 200: json(z.array(z.string()), 'Each DID') },
      }),
      async (c) => c.json(await members.signedFor(c.req.valid('param').did, c.req.valid('param').key), 200),
    )
}
