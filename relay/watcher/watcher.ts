import type { Logger } from 'pino'
import type { Chains } from '../../chain-client/chains.ts'
import { overdueAfter } from '../../chain-client/config/checkpoint.ts'
import type { HostSource } from '../../chain-client/log/from-hosts.ts'
import type { HeadProof } from '../../chain-client/proofs/head-proof.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Fold } from '../../protocol/records.ts'
import type { Database } from '../database/open.ts'
import type { HostEvents } from '../events.ts'
import { ChainFollower } from './chain-follower.ts'
import { FollowedLog } from './followed-log.ts'
import type { LogReader, LogStatus } from './log-reader.ts'

export interface WatcherOptions {
  readonly db: Database
  readonly chains: Chains
  readonly events: HostEvents
  readonly log: Logger
  readonly pollMs: number
  /** Other hosts that may hold a log, for when no node answers. */
  hostsOf(contract: Did): HostSource
}

interface Watch {
  readonly reader: LogReader
  readonly follower: ChainFollower
}

const catchUpTimeoutMs = 30_000

/** Follows contracts' logs from durable cursors. It uses no websocket, event or transaction index: nodes lose those. */
export class Watcher {
  readonly #options: WatcherOptions
  readonly #followers: Map<string, ChainFollower> = new Map()
  readonly #watches: Map<Did, Watch> = new Map()
  #started = false

  constructor(options: WatcherOptions) {
    this.#options = options
  }

  /** Begins to follow a community's or a registry's log; a second call returns the same one. */
  follow<R>(contract: Did, fold: Fold<R>): FollowedLog<R> {
    let watch = this.#watches.get(contract)
    if (watch === undefined) {
      const follower = this.#followerOf(parseContractDid(contract).chain)
      const log = new FollowedLog(this.#options.db, contract, fold) as FollowedLog<unknown>
      watch = { follower, reader: follower.add(log) }
      this.#watches.set(contract, watch)
    }
    return watch.reader.log as FollowedLog<R>
  }

  find(contract: Did): FollowedLog<unknown> | undefined {
    return this.#watches.get(contract)?.reader.log
  }

  /** Resolves once the host has read a contract's log up to a height: by default, once it has read it at all. */
  async reached(contract: Did, height = 0, timeoutMs: number = catchUpTimeoutMs): Promise<void> {
    if (await this.#reach(contract, height, timeoutMs)) return
    const cause = this.statusOf(contract)?.failure ?? 'Try again soon.'
    throw new ForaError('unavailable', 'catching_up', `This host is behind the chain. ${cause}`)
  }

  /** Resolves once the host has read a contract's log as far as the chain can show it now. Fails if no node answers. */
  async caughtUp(contract: Did): Promise<void> {
    const chain = this.#options.chains.get(parseContractDid(contract).chain)
    const latest = await this.#get(contract).follower.latest()
    if (chain.config.checkpoint === undefined) return this.reached(contract, latest.height)
    // A block's state is proved by the next one, which on a chain that has stopped does not come.
    const patience = Math.min(overdueAfter(chain.config), overdueAfter(chain.config) - chain.ageOf(latest))
    if (patience > 0 && (await this.#reach(contract, latest.height, patience * 1000))) return
    return this.reached(contract, latest.height - 1)
  }

  /** Resolves once the host holds a log at all. It fails at once if there is nobody to give it, or it is broken. */
  async firstRead(contract: Did): Promise<void> {
    const { follower, reader } = this.#get(contract)
    const hasProofs = this.#options.chains.get(parseContractDid(contract).chain).config.checkpoint !== undefined
    if (!hasProofs || this.#options.hostsOf(contract).urls.length === 0) await follower.latest()
    await this.reached(contract, 0, reader.status.isBroken ? 0 : undefined)
  }

  /** The latest proof of a log's head that the host holds. */
  proofOf(contract: Did): Promise<HeadProof | undefined> {
    const { follower, reader } = this.#get(contract)
    return follower.proofOf(reader)
  }

  statusOf(contract: Did): LogStatus | undefined {
    const watch = this.#watches.get(contract)
    const status = watch?.reader.status
    return status && { ...status, failure: status.failure ?? watch?.follower.failure }
  }

  status(): LogStatus[] {
    return [...this.#watches.keys()].map((contract) => this.statusOf(contract) as LogStatus)
  }

  start(): void {
    this.#started = true
    for (const follower of this.#followers.values()) follower.start()
  }

  async stop(): Promise<void> {
    this.#started = false
    await Promise.all([...this.#followers.values()].map((follower) => follower.stop()))
  }

  async #reach(contract: Did, height: number, timeoutMs: number): Promise<boolean> {
    const { reader, follower } = this.#get(contract)
    if ((reader.log.complete?.height ?? -1) >= height) return true
    const reached = reader.reach(height, timeoutMs)
    follower.wake()
    return reached
  }

  #get(contract: Did): Watch {
    const watch = this.#watches.get(contract)
    if (watch !== undefined) return watch
    throw new ForaError('notFound', 'unknown_log', `This host does not follow ${quoted(contract)}.`)
  }

  #followerOf(id: string): ChainFollower {
    let follower = this.#followers.get(id)
    if (follower === undefined) {
      const { chains, events } = this.#options
      follower = new ChainFollower(chains.get(id), { ...this.#options, onNews: (did) => events.emit('log', did) })
      this.#followers.set(id, follower)
      if (this.#started) follower.start()
    }
    return follower
  }
}
