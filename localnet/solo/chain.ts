import { randomBytes } from 'node:crypto'
import { closeSync, openSync } from 'node:fs'
import type { ChainConfig } from '../../chain-client/config/config.ts'
import { soloChainPrefix } from '../../protocol/solo-chain.ts'
import type { Clock } from '../../protocol/time.ts'
import { listen } from '../../relay/http/server.ts'
import { Keeper } from '../embedded/keeper.ts'
import { Rpc } from '../embedded/rpc.ts'
import { Store } from '../embedded/store.ts'
import { addressPrefix, denom } from '../wasmd/genesis.ts'
import { gasPrice } from '../wasmd/settings.ts'

export interface SoloChain {
  /** Its node takes transactions, and is for this process alone. */
  readonly config: ChainConfig
  /** Answers anybody, and runs no transaction. */
  read(request: Request): Promise<Response>
  stop(): Promise<void>
}

export interface SoloOptions {
  readonly file: string
  /** The address of the only account that is given tokens. */
  readonly account: string
  readonly now: Clock
}

/** The tokens are worth nothing, and each start makes up for those that were spent. */
const allowance: bigint = 10n ** 15n

export function soloChainConfig(id: string, node: string): ChainConfig {
  return { id, nodes: [node], addressPrefix, gasPrice }
}

/** The embedded chain for real use. It makes a block for each transaction and no other, and syncs it before it answers. */
export async function startSoloChain({ file, account, now }: SoloOptions): Promise<SoloChain> {
  closeSync(openSync(file, 'a', 0o600))
  const store = new Store(file, 'FULL')
  try {
    const clock: Clock = () => Math.floor(now())
    const keeper = store.atomically(() => openKeeper(store, account, clock))
    const answerWith =
      (rpc: Rpc): SoloChain['read'] =>
      (request) => {
        keeper.holdUntil(clock())
        return rpc.answer(request)
      }
    const write = answerWith(new Rpc(keeper, clock, 'write'))
    // Other users of the machine can reach the port too.
    const secret = `/${randomBytes(16).toString('hex')}`
    const server = await listen('127.0.0.1', 0)
    server.serve((request) =>
      new URL(request.url).pathname === secret ? write(request) : new Response(null, { status: 404 }),
    )
    return {
      config: soloChainConfig(keeper.chainId, `http://127.0.0.1:${server.port}${secret}`),
      read: answerWith(new Rpc(keeper, clock, 'read')),
      async stop() {
        await server.close()
        store.close()
      },
    }
  } catch (error) {
    store.close()
    throw error
  }
}

function openKeeper(store: Store, account: string, now: Clock): Keeper {
  const settings = store.table<string>('settings')
  const id = settings.get('id') ?? `${soloChainPrefix}${randomBytes(10).toString('hex')}`
  settings.put('id', id)
  const keeper = new Keeper(store, id)
  if (keeper.header.height === 0) keeper.beginBlock(now())
  const lacking = allowance - keeper.bank.balance(account, denom)
  if (lacking > 0) keeper.bank.mint(account, [{ denom, amount: `${lacking}` }])
  return keeper
}
