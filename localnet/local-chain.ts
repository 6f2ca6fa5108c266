import type { ChainConfig } from '../chain-client/config/config.ts'
import type { Seconds } from '../protocol/time.ts'

/** A chain running on this machine. */
export interface LocalChain {
  readonly config: ChainConfig
  /** Of funded accounts, at least eight. */
  readonly mnemonics: readonly string[]
  stop(): Promise<void>
  /** Moves the chain's clock ahead and makes a block. A real chain cannot. */
  advanceTime?(seconds: Seconds): void
}
