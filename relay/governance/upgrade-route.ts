import { createRoute, z } from '@hono/zod-openapi'
import { type StoredCode, storeCode } from '../../chain-client/deployment/code.ts'
import { readCode } from '../../contracts-abi/code.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { HostContext } from '../context.ts'
import { createApi, json, limitBody } from '../http/api.ts'
import type { Job } from '../job.ts'
import type { Payer } from './payer.ts'

const codeRoute = createRoute({
  method: 'post',
  path: '/api/v1/communities/{did}/upgrade-code',
  summary: "Where this release's contract is on a community's chain, for a proposal to upgrade to it",
  description: 'If the chain lacks the code, the host uploads it and pays. It opens no vote.',
  middleware: [limitBody(limits.requestBytes.value)],
  request: { params: z.object({ did: z.string().describe("The community's DID") }) },
  responses: { 200: json(z.object({ codeId: z.int(), checksum: z.string() }), 'The code') },
})

/** Anyone may ask: the most that it can cost a host is one upload for each chain. */
export function createUpgradeRoute({ communities }: HostContext, payer: Pick<Payer, 'sender'>): Job {
  const uploads = new Map<string, Promise<StoredCode>>()
  const upload = async (chain: string): Promise<StoredCode> => {
    try {
      return await storeCode(await payer.sender(chain), readCode('community'))
    } catch (error) {
      uploads.delete(chain)
      throw error
    }
  }
  const routes = createApi().openapi(codeRoute, async (c) => {
    const community = communities.get(c.req.valid('param').did)
    const view = community.view()
    if (isUpgraded(view) || view.summary.dissolved)
      throw new ForaError('conflict', 'no_upgrade', 'This host has no upgrade for that community.')
    const { chain } = parseContractDid(community.did)
    const stored = uploads.get(chain) ?? upload(chain)
    uploads.set(chain, stored)
    return c.json(await stored, 200)
  })
  return { routes }
}
