import { defaultTrustingPeriod, formatCheckpoint, trustingPeriodFor } from '../../chain-client/config/checkpoint.ts'
import { currentIdOf } from '../../chain-client/config/config.ts'
import { recentCheckpoint } from '../../chain-client/recent-checkpoint.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { trustStoreIn } from '../../member-client/home/trust-store.ts'
import { formatDuration, formatInstant } from '../../protocol/time.ts'
import { openChain, openChains } from '../chains.ts'
import type { Session } from '../session.ts'

export async function checkpoint(
  session: Session,
  id: string | undefined,
  { save }: { save?: boolean },
): Promise<void> {
  const chain = id === undefined ? await openChain(session) : (await openChains(session)).get(id)
  const { failures, witnesses, time, block: signed, unbonding, ...block } = await recentCheckpoint(chain)
  const text = formatCheckpoint(block)
  for (const failure of failures) session.tell(`warning: ${failure}`)
  session.tell(
    `Block ${block.height} of ${chain.config.id}, of ${formatInstant(time)}, on the word of ${witnesses.join(', ')}.`,
  )
  if (chain.isOld({ ...block, time })) {
    const age = formatDuration(chain.ageOf({ ...block, time }), 2)
    session.tell(
      `warning: It is ${age} old, and no node has a later one: the chain has stopped, or they all are stuck.`,
    )
  }
  session.tell('Every proof will rest on it, so compare its hash with a source that you trust.')
  if (save) {
    const { chains } = readSettings(session.home)
    // Fixed now, while the nodes are believed anyway: later one could hide a short unbonding time.
    const trustingPeriod = trustingPeriodFor(unbonding, chain.config.trustingPeriod)
    const saved = {
      ...chain.config,
      checkpoint: text,
      ...(trustingPeriod < defaultTrustingPeriod && { trustingPeriod }),
    }
    // With its validators at hand, it serves also when no node has that block any more.
    trustStoreIn(session.home).save(currentIdOf(saved), text, [signed])
    const others = chains.map((known) => (known.id === saved.id ? saved : known))
    updateSettings(session.home, { chains: others.includes(saved) ? others : [...others, saved] })
  }
  session.print({ chain: chain.config.id, checkpoint: text, ...block, time, witnesses }, text)
}
