import { predictAddress, u64 } from '../../chain-client/deployment/addresses.ts'
import { jsonBytes, parseJsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import type { Block } from '../../protocol/log.ts'
import { type Instant, instantOf, type Seconds } from '../../protocol/time.ts'
import { fundedAddresses } from './accounts.ts'
import { Keeper } from './keeper.ts'
import { Store } from './store.ts'

const sender = fundedAddresses[0] as string

/**
 * Real contracts without HTTP, signed transactions or a running clock, for tests that play thousands of steps.
 * Calls share a block until `advance`. One that throws has changed nothing.
 */
export class Sandbox {
  readonly keeper: Keeper

  constructor({ chainId = 'fora-local', time = 1_800_000_000 }: { chainId?: string; time?: Instant } = {}) {
    this.keeper = new Keeper(new Store(), chainId)
    this.keeper.beginBlock(time * 1000)
  }

  get block(): Block {
    const { height, timeMs } = this.keeper.header
    return { height, time: instantOf(timeMs) }
  }

  /** Begins the next block. */
  advance(seconds: Seconds = 1): void {
    this.keeper.beginBlock(this.keeper.header.timeMs + seconds * 1000)
  }

  /** Stores code and makes a contract of it that is its own admin. Returns its address. */
  deploy(wasm: Uint8Array, message: unknown): string {
    return this.keeper.store.atomically(() => {
      const { id, checksum } = this.keeper.storeCode(sender, wasm)
      const salt = u64(id)
      const admin = predictAddress(checksum, sender, salt)
      const call = { sender, msg: jsonBytes(message), funds: [] }
      return this.keeper.instantiate({ ...call, codeId: id, label: 'sandbox', salt, admin }).address
    })
  }

  /** Returns the response's data, parsed. */
  execute<T = unknown>(contract: string, message: unknown): T | undefined {
    const call = { sender, contract, msg: jsonBytes(message), funds: [] }
    const { data } = this.keeper.store.atomically(() => this.keeper.execute(call))
    return data.length === 0 ? undefined : parseJsonBytes<T>(data)
  }

  query<T = unknown>(contract: string, message: unknown): T {
    return parseJsonBytes(this.keeper.query(contract, jsonBytes(message)))
  }
}
