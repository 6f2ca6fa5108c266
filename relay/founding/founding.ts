import { createRoute, z } from '@hono/zod-openapi'
import { foundedSchema, foundingPath, foundingRequestSchema } from '../../protocol/community/founding.ts'
import type { Did } from '../../protocol/did.ts'
import { limits } from '../../protocol/limits.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createApi, json, limitJson } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import { Founder, type FounderParts } from './founder.ts'
import { Foundings } from './foundings.ts'
import { createFoundingPolicy } from './policy.ts'

export interface Founding extends Job {
  registry(): Promise<Did>
  code(): Promise<string>
}

const termsRoute = createRoute({
  method: 'get',
  path: foundingPath,
  summary: 'Who may found a community here, and where a founder makes their identity',
  responses: {
    200: json(z.object({ founding: z.enum(['closed', 'code', 'open']), registry: z.string().optional() }), 'The terms'),
  },
})

const foundRoute = createRoute({
  method: 'post',
  path: foundingPath,
  summary: 'Found a community; the host pays for it, and serves it',
  description:
    'The founder holds no power until they join. Sending the request again is safe, and founds no second one.',
  middleware: [limitJson(limits.requestBytes.value)],
  request: { body: json(foundingRequestSchema, 'The community') },
  responses: { 200: json(foundedSchema, 'It exists, and this host serves it') },
})

export function createFounding(context: HostContext, parts: Pick<FounderParts, 'payer' | 'resolver'>): Founding {
  const { config, db, log } = context
  const foundings = new Foundings(db)
  const policy = createFoundingPolicy(context, foundings)
  const founder = new Founder(context, { ...parts, foundings, policy })
  const registry = async (): Promise<Did | undefined> => (config.founding === 'closed' ? undefined : founder.registry())
  const loop = new Loop({
    name: 'founding',
    log,
    everyMs: minute * 1000,
    async run() {
      await founder.resume()
      await registry()
    },
  })
  const routes = createApi()
    .openapi(termsRoute, async (c) => c.json({ founding: config.founding, registry: await registry() }, 200))
    .openapi(foundRoute, async (c) =>
      c.json(await founder.found(c.req.valid('json'), clientAddress(c, config.trustedProxies)), 200),
    )
  return {
    routes,
    registry: () => founder.registry(),
    code: policy.code,
    start: () => loop.start(),
    stop: () => loop.stop(),
  }
}
