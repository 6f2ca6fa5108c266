import { ForaError } from '../protocol/errors.ts'
import type { Block } from '../protocol/log.ts'
import type { Clock } from '../protocol/time.ts'
import { type ChainConfig, currentIdOf } from './config/config.ts'
import type { Answered, Query } from './nodes/node.ts'
import { type FaultListener, NodePool } from './nodes/node-pool.ts'
import { type ContractInfo, contractInfoQuery, smartQuery } from './nodes/wasm-queries.ts'
import type { TrustStore } from './proofs/light-client.ts'
import type { Prover } from './proofs/prover.ts'

export interface ChainOptions {
  /** The clock that headers are checked against. */
  readonly now?: Clock
  /** Keeps verified headers from one run to the next. */
  readonly trustStore?: TrustStore
  /** Hears why a node had to give way, also when the next one then answers. */
  readonly onFault?: FaultListener
}

/** A chain as its nodes show it. These queries rest on a node's word: only `readLog` gives what is proved. */
export class Chain {
  readonly config: ChainConfig
  readonly nodes: NodePool
  readonly #options: ChainOptions
  #prover: Promise<Prover> | undefined

  constructor(config: ChainConfig, options: ChainOptions) {
    this.config = config
    this.#options = options
    this.nodes = new NodePool(config, options.onFault)
  }

  /** Undefined without a checkpoint. It is loaded on first use. */
  async prover(): Promise<Prover | undefined> {
    const { checkpoint } = this.config
    if (checkpoint === undefined) return undefined
    const { now = Date.now, trustStore: store } = this.#options
    this.#prover ??= import('./proofs/prover.ts').then(
      ({ Prover }) => new Prover({ ...this.config, checkpoint, chainId: currentIdOf(this.config), now, store }),
    )
    return this.#prover
  }

  latest(): Promise<Block> {
    return this.nodes.use((node) => node.latest())
  }

  ask<Answer>(query: Query<Answer>): Promise<Answered<Answer>> {
    return this.nodes.use((node) => node.ask(query))
  }

  async query<T>(contract: string, message: unknown): Promise<T> {
    return (await this.ask(smartQuery<T>(contract, message))).answer
  }

  /** Undefined only if a node says that there is no such contract. */
  async contractInfo(contract: string): Promise<ContractInfo | undefined> {
    try {
      return (await this.ask(contractInfoQuery(contract))).answer
    } catch (error) {
      if (error instanceof ForaError && error.kind === 'notFound') return undefined
      throw error
    }
  }

  /** Ends the requests under way. */
  close(): void {
    this.nodes.close()
  }
}

/** Asks nothing of a node until it is needed, so it succeeds while all of them are down. */
export function connectChain(config: ChainConfig, options: ChainOptions = {}): Chain {
  return new Chain(config, options)
}
