import { dormancyChecks } from '../../chain-client/silent-members.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { day } from '../../protocol/time.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import type { Community } from '../watcher/communities.ts'
import type { Payer } from './payer.ts'

/** No fewer decisions can have run to their deadline often enough. */
const missedVotes = 3

/** Marks members who have long been silent. Only a missed vote or the passing of days can make one so. */
export function createDormancyChecks(context: HostContext, payer: Pick<Payer, 'sender' | 'paysOn'>): Job {
  const checked = new Map<Did, string>()
  const run = async (community: Community): Promise<void> => {
    const view = community.view()
    if (!isUpgraded(view) || view.summary.dissolved || view.summary.proposals < missedVotes) return
    const [last] = community.log.entries({ limit: 1, reverse: true, kinds: ['proposal_decided'] })
    const occasion = `${last?.seq} ${Math.floor((community.log.complete?.time ?? 0) / day)}`
    if (checked.get(community.did) === occasion) return
    const { chain, contract } = parseContractDid(community.did)
    if (!payer.paysOn(chain)) return
    for await (const check of dormancyChecks(context.chains.get(chain), contract)) {
      await (await payer.sender(chain)).execute(contract, check).catch((error: unknown) => {
        // Another host was quicker.
        if (!(error instanceof ForaError && error.kind === 'refused')) throw error
      })
    }
    checked.set(community.did, occasion)
  }
  return new CommunityLoop(context, { name: 'dormancy', everyMs: context.config.pollMs * 4, run })
}
