import { createRoute, z } from '@hono/zod-openapi'
import { headProofSchema } from '../../chain-client/proofs/head-proof.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { logAnswerSchema, trustSchema } from '../../protocol/log.ts'
import { receiptSchema, signedMessageSchema } from '../../protocol/message.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createApi, json, limitJson } from '../http/api.ts'
import { clientAddress } from '../http/client-address.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'
import type { FollowedLog } from '../watcher/followed-log.ts'
import type { Payer } from './payer.ts'
import { createProofs } from './proofs.ts'

const contractParameter = z.object({ did: z.string().describe("A community's DID, or a registry's") })

const submitRoute = createRoute({
  method: 'post',
  path: '/api/v1/contracts/{did}/messages',
  summary: 'Submit a ballot, a change to a DID or another signed message; the host pays for it',
  description: 'It answers once the message has taken effect. Sending the same message again is safe.',
  middleware: [limitJson(limits.requestBytes.value)],
  request: { params: contractParameter, body: json(signedMessageSchema, 'The message') },
  responses: {
    200: json(
      receiptSchema.extend({ transaction: z.string().optional() }),
      'Its receipt, and the hash under which this host sent it',
    ),
  },
})

const communitiesRoute = createRoute({
  method: 'get',
  path: '/api/v1/communities',
  summary: 'The communities that this host serves',
  responses: { 200: json(z.array(z.object({ did: z.string(), name: z.string(), url: z.string() })), 'Each of them') },
})

const logRoute = createRoute({
  method: 'get',
  path: '/api/v1/contracts/{did}/log',
  summary: "A page of a community's or a registry's log, in the shape that the contract gives it",
  request: {
    params: contractParameter,
    query: z.object({
      after: z
        .string()
        .regex(/^\d{1,15}$/, "expected an entry's number")
        .default('0'),
    }),
  },
  responses: {
    200: json(
      logAnswerSchema.extend({ trust: trustSchema }),
      'The entries, with the block up to which the host has the whole log',
    ),
  },
})

const proofRoute = createRoute({
  method: 'get',
  path: '/api/v1/contracts/{did}/proof',
  summary: "The latest proof of a log's head that this host holds, for a reader who has a checkpoint and no node",
  request: {
    params: contractParameter,
    query: z.object({
      checkpoint: z
        .string()
        .regex(/^[1-9]\d{0,14}$/, "expected a block's height")
        .optional()
        .describe('A block whose header and validators to add, if a node still gives them'),
    }),
  },
  responses: { 200: json(headProofSchema, 'Headers, and Merkle proofs against the last') },
})

export function createGovernanceRoutes(
  { chains, communities, watcher, config, now }: HostContext,
  payer: Pick<Payer, 'submit'>,
): Job {
  const followed = (did: string): FollowedLog<unknown> => {
    const log = watcher.find(did)
    if (log === undefined) throw new ForaError('notFound', 'unknown_log', `This host does not follow ${quoted(did)}.`)
    return log
  }
  const proofFor = createProofs({ chains, watcher, now })
  const limitProofs = createRateLimit(limits.proofs, minute, now)
  const routes = createApi()
    .openapi(proofRoute, async (c) => {
      limitProofs(clientAddress(c, config.trustedProxies))
      const { did } = followed(c.req.valid('param').did)
      return c.json(await proofFor(did, Number(c.req.valid('query').checkpoint ?? 0)), 200)
    })
    .openapi(submitRoute, async (c) => {
      const { did } = followed(c.req.valid('param').did)
      const message = c.req.valid('json')
      const { height, proposal, transaction } = await payer.submit(
        did,
        message,
        clientAddress(c, config.trustedProxies),
      )
      return c.json({ height, proposal, transaction }, 200)
    })
    .openapi(communitiesRoute, (c) =>
      c.json(
        communities.all().map(({ did, urls, view }) => ({ did, name: view().settings.profile.name, url: urls.group })),
        200,
      ),
    )
    .openapi(logRoute, (c) => {
      const log = followed(c.req.valid('param').did)
      if (log.complete === undefined)
        throw new ForaError('unavailable', 'catching_up', 'This host is still catching up.')
      const entries = log.texts(
        Number(c.req.valid('query').after),
        limits.logPageEntries.value,
        limits.logPageLength.value,
      )
      return c.json({ entries, head: log.cursorAt(log.complete.height), ...log.complete }, 200)
    })
  return { routes }
}
