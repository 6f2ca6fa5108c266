import { formatCheckpoint } from '../../chain-client/config/checkpoint.ts'
import { recentCheckpoint } from '../../chain-client/recent-checkpoint.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { formatInstant } from '../../protocol/time.ts'
import { openChain, openChains } from '../chains.ts'
import type { Session } from '../session.ts'

export async function checkpoint(
  session: Session,
  id: string | undefined,
  { save }: { save?: boolean },
): Promise<void> {
  const chain = id === undefined ? await openChain(session) : (await openChains(session)).get(id)
  const { failures, witnesses, time, ...block } = await recentCheckpoint(chain)
  const text = formatCheckpoint(block)
  for (const failure of failures) session.tell(`warning: ${failure}`)
  session.tell(
    `Block ${block.height} of ${chain.config.id}, of ${formatInstant(time)}, on the word of ${witnesses.join(', ')}.`,
  )
  session.tell('Every proof will rest on it, so compare its hash with a source that you trust.')
  if (save) {
    const { chains } = readSettings(session.home)
    const saved = { ...chain.config, checkpoint: text }
    const others = chains.map((known) => (known.id === saved.id ? saved : known))
    updateSettings(session.home, { chains: others.includes(saved) ? others : [...others, saved] })
  }
  session.print({ chain: chain.config.id, checkpoint: text, ...block, time, witnesses }, text)
}
