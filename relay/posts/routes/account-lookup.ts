import { createRoute, z } from '@hono/zod-openapi'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { accountSchema } from '../../../protocol/objects/answers.ts'
import { minute } from '../../../protocol/time.ts'
import type { Authenticate } from '../../authentication/authentication.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json } from '../../http/api.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { Job } from '../../job.ts'
import { holdsNow } from '../../watcher/catch-up.ts'

/** Finds outside accounts for members who want to follow them. Many servers answer only another server's signed GET. */
export function createAccountLookup(
  { communities, now, watcher }: HostContext,
  authenticate: Authenticate,
  lookUp: (name: string) => Promise<{ readonly id: string }>,
): Job {
  const limitLookUps = createRateLimit(limits.accountLookUps, minute, now)
  const name = z.string().max(limits.activityIdLength.value).describe('`name@server`, or an address')
  const routes = createApi()
  routes.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/accounts`,
      summary: 'Find an account on another server (signed request by a member)',
      request: { params: didParameter, query: z.object({ name }) },
      responses: { 200: json(accountSchema, 'The account') },
    }),
    async (c) => {
      const { did, view } = communities.get(c.req.param('did'))
      const member = await authenticate(c)
      if (!(await holdsNow(watcher, [did], () => view().member(member)?.status === 'active'))) {
        throw new ForaError('forbidden', 'not_member', 'Only members in good standing may look up accounts.')
      }
      limitLookUps(member)
      const { id } = await lookUp(c.req.valid('query').name)
      if (view().isBlocked(new URL(id).hostname)) {
        throw new ForaError('forbidden', 'blocked_domain', `This community has blocked the server of ${quoted(id)}.`)
      }
      return c.json({ id })
    },
  )
  return { routes }
}
