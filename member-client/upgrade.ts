import * as z from 'zod'
import { checksums } from '../contracts-abi/checksums.ts'
import type { ProposalAction } from '../contracts-abi/community.ts'
import type { Did } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import type { HostPool } from './hosts.ts'

const codeSchema = z.object({ codeId: z.int().min(1), checksum: z.string() })

/**
 * The action that upgrades to this release's contract, which a host uploads if need be. The checksum is the client's
 * own, and the contract opens no vote unless the code has it, so the host is trusted with nothing.
 */
export function upgradeThroughHosts(hosts: HostPool, community: Did): Promise<ProposalAction> {
  const request = { method: 'POST', timeoutMs: limits.confirmationMs.value }
  return hosts.use(async (host) => {
    const code = await hosts.json(host, `/api/v1/communities/${community}/upgrade-code`, codeSchema, request)
    if (code.checksum === checksums.community) return { migrate: code }
    const message = `${host} offers other code than this release of Fora has. Whichever is older needs upgrading.`
    throw new ForaError('untrustworthy', 'unknown_code', message)
  })
}
