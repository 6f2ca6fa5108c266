import { nextDuty } from '../../protocol/community/due.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import type { Community } from '../watcher/communities.ts'
import type { Payer } from './payer.ts'

/** Closes proposals and settles pending changes once they are due, so that nobody has to remember to. */
export function createSettler(context: HostContext, payer: Payer): Job {
  const { watcher, config, events, log, now } = context
  const everyMs = config.pollMs * 2

  /** Returns when to look at the community again. */
  const run = async ({ did, log: { complete }, view }: Community): Promise<number | undefined> => {
    const duty = nextDuty(view())
    const { chain, contract } = parseContractDid(did)
    if (duty === undefined || !payer.paysOn(chain)) return undefined
    const chainTime = complete?.time ?? 0
    if (duty.at > chainTime) return Math.max(everyMs, duty.at * 1000 - Math.max(chainTime * 1000, now()))
    try {
      const { height } = await (await payer.sender(chain)).execute(contract, duty.message)
      log.info({ community: did, height, ...duty.message }, 'did what was due')
      await watcher.reached(did, height)
      return 0
    } catch (error) {
      // Another host was quicker.
      if (!(error instanceof ForaError && error.kind === 'refused')) throw error
      log.debug({ community: did, ...duty.message }, error.message)
      return everyMs
    }
  }
  const loop = new CommunityLoop(context, { name: 'settler', everyMs, run })
  events.on('log', loop.wake)
  return loop
}
