import { join } from 'node:path'
import { ForaError } from '../../protocol/errors.ts'
import type { Clock, Seconds } from '../../protocol/time.ts'
import { lockDirectory } from '../../relay/database/lock.ts'
import { type HttpServer, listen } from '../../relay/http/server.ts'
import type { LocalChain } from '../local-chain.ts'
import { addressPrefix, denom } from '../wasmd/genesis.ts'
import { gasPrice } from '../wasmd/settings.ts'
import { fundedAddresses, fundedMnemonics } from './accounts.ts'
import { Keeper } from './keeper.ts'
import { Rpc } from './rpc.ts'
import { Store } from './store.ts'

export interface EmbeddedOptions {
  /** Without one, the chain lives in memory. */
  readonly dir?: string
  /** Without one, or with 0: the last start's, or any free port. */
  readonly port?: number
  readonly chainId?: string
  /** The pause between empty blocks. */
  readonly blockMs?: number
  readonly now?: Clock
}

export interface EmbeddedChain extends LocalChain {
  advanceTime(seconds: Seconds): void
}

/** What a start takes over from the one before. */
interface Settings {
  readonly chainId: string
  readonly port: number
  /** How far the chain's clock has been moved ahead. */
  readonly aheadMs: number
}

function listenOn(port: number, last: number): Promise<HttpServer> {
  return port === 0 ? listen('127.0.0.1', last).catch(() => listen('127.0.0.1', 0)) : listen('127.0.0.1', port)
}

/**
 * Starts a chain in this process that runs real contracts. It is for demos and tests: it has no consensus, meters no
 * gas, and gives no proofs and no IBC.
 */
export async function startEmbeddedChain(options: EmbeddedOptions = {}): Promise<EmbeddedChain> {
  const { dir, port = 0, blockMs = 500, now = Date.now } = options
  const opened: (() => unknown)[] = []
  const stop = async (): Promise<void> => {
    for (const close of opened.splice(0).reverse()) await close()
  }
  try {
    if (dir !== undefined) opened.push(lockDirectory(dir))
    const store = new Store(dir && join(dir, 'embedded.sqlite'))
    opened.push(() => store.close())
    const stored = store.table<Settings>('settings')
    const last = stored.get('last')
    const { chainId = last?.chainId ?? 'fora-local' } = options
    if (last !== undefined && chainId !== last.chainId) {
      const message = `${dir} holds the chain ${last.chainId}. Start it as it is, or choose another directory.`
      throw new ForaError('conflict', 'other_chain', message)
    }
    const server = await listenOn(port, last?.port ?? 0)
    opened.push(() => server.close())

    const keeper = new Keeper(store, chainId)
    let aheadMs = last?.aheadMs ?? 0
    const clock: Clock = () => Math.floor(now() + aheadMs)
    const advanceTime = (seconds: Seconds): void => {
      aheadMs += seconds * 1000
      store.atomically(() => {
        stored.put('last', { chainId, port: server.port, aheadMs })
        keeper.beginBlock(clock())
      })
    }
    store.atomically(() => {
      for (const address of last ? [] : fundedAddresses) keeper.bank.mint(address, [{ denom, amount: `${10n ** 15n}` }])
      advanceTime(0)
    })
    const rpc = new Rpc(keeper, clock)
    server.serve((request) => rpc.answer(request))
    const timer = setInterval(() => keeper.beginBlock(clock()), blockMs)
    opened.push(() => clearInterval(timer))
    const config = { id: chainId, nodes: [`http://127.0.0.1:${server.port}`], addressPrefix, gasPrice }
    return { config, mnemonics: fundedMnemonics, stop, advanceTime }
  } catch (error) {
    await stop()
    throw error
  }
}
