import { nextDue } from '../../protocol/community/due.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import type { Community } from '../watcher/communities.ts'
import type { Payer } from './payer.ts'

/** Closes proposals and settles pending changes once they are due, so that nobody has to remember to. */
export function createSettler({ communities, watcher, config, log }: HostContext, payer: Payer): Job {
  const serve = async (community: Community): Promise<void> => {
    const due = nextDue(community.view(), community.log.complete?.time ?? 0)
    if (due === undefined) return
    const { chain, contract } = parseContractDid(community.did)
    try {
      const { height } = await (await payer.sender(chain)).execute(contract, due)
      log.info({ community: community.did, height, ...due }, 'did what was due')
      await watcher.reached(community.did, height)
      loop.wake()
    } catch (error) {
      // Another host was quicker.
      if (!(error instanceof ForaError && error.kind === 'refused')) throw error
      log.debug({ community: community.did, ...due }, error.message)
    }
  }
  const run = async (): Promise<void> => {
    const failed = (await Promise.allSettled(communities.all().map(serve))).find((one) => one.status === 'rejected')
    if (failed !== undefined) throw failed.reason
  }
  const loop = new Loop({ name: 'settler', log, everyMs: config.pollMs * 2, run })
  return loop
}
