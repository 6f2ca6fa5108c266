import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { connectChain } from '../../chain-client/chain.ts'
import { formatForaDid } from '../../protocol/did.ts'
import { messageOf } from '../../protocol/errors.ts'
import { findWasmd } from '../wasmd/binary.ts'
import { startWasmd, type WasmdChain, type WasmdOptions } from '../wasmd/start.ts'
import { listContracts } from './contracts.ts'
import { Relayer } from './relayer.ts'
import { loadRelayer } from './relayer-client.ts'

export interface LinkedChains {
  /** Where members' DIDs live. */
  readonly registries: WasmdChain
  readonly communities: WasmdChain
  stop(): Promise<void>
}

const pauseMs = 500

/** Two real chains and a relayer, which opens a channel from each registry on the one to each community on the other. */
export async function startLinkedChains(options: Omit<WasmdOptions, 'chainId'> = {}): Promise<LinkedChains> {
  const { dir, port, progress = console.error } = options
  await loadRelayer()
  await findWasmd(progress)
  const opened: (() => Promise<void>)[] = []
  const stop = async (): Promise<void> => {
    for (const close of opened.splice(0).reverse()) await close()
  }
  const start = async (chainId: string, more: WasmdOptions): Promise<WasmdChain> => {
    const chain = await startWasmd({ ...options, ...more, chainId, dir: dir && join(dir, chainId) })
    opened.push(chain.stop)
    return chain
  }
  try {
    const communities = await start('fora-b', { port })
    // A host pays on both chains from one mnemonic.
    const registries = await start('fora-a', { port: port && port + 1, mnemonics: communities.mnemonics })
    const relayer = await Relayer.connect(registries, communities)
    opened.push(keepRelaying(relayer, { registries, communities }, progress))
    return { registries, communities, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

function keepRelaying(
  relayer: Relayer,
  chains: Omit<LinkedChains, 'stop'>,
  tell: (message: string) => void,
): () => Promise<void> {
  const [a, b] = [connectChain(chains.registries.config), connectChain(chains.communities.config)]
  const linked = new Set<string>()

  async function link(registry: string, community: string): Promise<void> {
    if (linked.has(registry + community)) return
    const ends = (await relayer.findChannel(registry, community)) ?? (await relayer.openChannel(registry, community))
    linked.add(registry + community)
    const from = formatForaDid({ chain: a.config.id, contract: registry })
    const to = formatForaDid({ chain: b.config.id, contract: community })
    tell(
      `A channel from ${from} is open. To put it to the vote:\n  fora --community ${to} channel approve ${ends.atCommunity}`,
    )
  }

  let stopped = false
  const running = (async () => {
    for (let failure = ''; !stopped; await sleep(pauseMs)) {
      try {
        await relayer.relay()
        const [registries, communities] = await Promise.all([
          listContracts(a, 'identity'),
          listContracts(b, 'community'),
        ])
        for (const registry of registries) for (const community of communities) await link(registry, community)
        failure = ''
      } catch (error) {
        if (messageOf(error) !== failure) tell(`The relayer will try again: ${messageOf(error)}`)
        failure = messageOf(error)
      }
    }
  })()
  return () => {
    stopped = true
    return running
  }
}
