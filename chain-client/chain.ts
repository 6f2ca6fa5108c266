import { ForaError } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import type { Block } from '../protocol/log.ts'
import { type Clock, formatDuration, instantOf, type Seconds } from '../protocol/time.ts'
import { defaultMaxBlockAge } from './config/checkpoint.ts'
import { type ChainConfig, currentIdOf } from './config/config.ts'
import { stakingQuery } from './nodes/chain-queries.ts'
import type { Answered, ChainNode, Query } from './nodes/node.ts'
import { type FaultListener, NodePool } from './nodes/node-pool.ts'
import type { Transport } from './nodes/transport.ts'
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
  /** By default `fetch`. */
  readonly transport?: Transport
}

/** A chain as its nodes show it. These queries rest on a node's word: only `readLog` gives what is proved. */
export class Chain {
  readonly config: ChainConfig
  readonly nodes: NodePool
  readonly #options: ChainOptions
  #prover: Promise<Prover> | undefined
  #stoppedAt: number | undefined

  constructor(config: ChainConfig, options: ChainOptions) {
    this.config = config
    this.#options = options
    const provedLatest = async (node: ChainNode): Promise<Block> =>
      (await (await this.prover())?.lightClient.latest(node))?.at(-1) as Block
    const { now = Date.now, onFault, transport } = options
    this.nodes = new NodePool(config, {
      now,
      onFault,
      transport,
      provedLatest: config.checkpoint ? provedLatest : undefined,
    })
  }

  /** Undefined without a checkpoint. It is loaded on first use. */
  async prover(): Promise<Prover | undefined> {
    const { checkpoint } = this.config
    if (checkpoint === undefined) return undefined
    const { now = Date.now, trustStore: store } = this.#options
    this.#prover ??= import('./proofs/prover.ts').then(
      ({ Prover }) =>
        new Prover({
          ...this.config,
          checkpoint,
          chainId: currentIdOf(this.config),
          now,
          store,
          unbondingOf: async (node) => (await node.askIfKnown(stakingQuery))?.unbonding,
          onTip: (height) => this.nodes.noteProved(height),
          consult: (node, height) => this.nodes.consult(node, height),
        }),
    )
    return this.#prover
  }

  latest(): Promise<Block> {
    return this.nodes.use((node) => node.latest())
  }

  /** By this machine's clock. */
  ageOf({ time }: Block): Seconds {
    return instantOf((this.#options.now ?? Date.now)()) - time
  }

  /** Whether a block is so old that the chain, or all that is known of it, must have stopped. */
  isOld(block: Block): boolean {
    return this.ageOf(block) > (this.config.maxBlockAge ?? defaultMaxBlockAge)
  }

  /** Throws if the chain has stopped. An old block alone does not show that, since the clock may be wrong. */
  async requireBlocks(): Promise<void> {
    const first = await this.latest()
    if (!this.isOld(first) || this.nodes.inOrder()[0]?.isEmbedded) return
    const giveUp = performance.now() + (this.config.timeoutMs ?? limits.nodeMs.value)
    while (first.height !== this.#stoppedAt && performance.now() < giveUp) {
      await this.nodes.pause(500)
      if ((await this.latest()).height > first.height) return
    }
    this.#stoppedAt = first.height
    const since = `its last block, ${first.height}, is ${formatDuration(this.ageOf(first), 2)} old, and no node has a later one`
    const message = `The chain ${this.config.id} has stopped: ${since}. Nothing was sent. Try again once it runs.`
    throw new ForaError('unavailable', 'chain_stopped', message)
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
