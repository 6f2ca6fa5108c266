import { setImmediate } from 'node:timers/promises'
import type { Logger } from 'pino'
import type { Chain } from '../../chain-client/chain.ts'
import type { HostSource } from '../../chain-client/log/from-hosts.ts'
import { readLog } from '../../chain-client/log/read-log.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import type { Completeness, LogPage } from '../../protocol/log.ts'
import type { FollowedLog } from './followed-log.ts'

export interface LogStatus {
  readonly did: Did
  readonly entries: number
  /** While catching up: how many entries there are to read in all. */
  readonly total?: number
  readonly complete?: Completeness
  readonly failure?: string
  /** Whether the failure is this log's own, which another node would not mend. */
  readonly isBroken?: boolean
}

export interface ReaderParts {
  readonly chain: Chain
  readonly log: Logger
  readonly pollMs: number
  /** The log has new entries in complete blocks, or is complete for the first time. */
  onNews(did: Did): void
}

const longestPauseMs = { outage: 5000, broken: 300_000 } as const

/** Reads one log into the host's database when told to, and knows who waits for it. */
export class LogReader {
  readonly log: FollowedLog<unknown>
  readonly contract: string
  isReading = false
  /** By `performance.now`. */
  lastReadAt: number = Number.NEGATIVE_INFINITY
  /** The chain's height when the last read was called for. Another at the same height would find no more. */
  readForHeight = 0
  readonly #parts: ReaderParts
  readonly #waiters: Map<() => void, number> = new Map()
  #failure: { readonly message: string; readonly isOwn: boolean; readonly count: number } | undefined
  #total: number | undefined

  constructor(log: FollowedLog<unknown>, parts: ReaderParts) {
    this.log = log
    this.contract = parseContractDid(log.did).contract
    this.#parts = parts
  }

  get status(): LogStatus {
    const { did, cursor, complete } = this.log
    const { message: failure, isOwn: isBroken } = this.#failure ?? {}
    return { did, entries: cursor.seq, total: this.#total, complete, failure, isBroken }
  }

  /** Whether it is whole and sound, so that only news calls for a read. */
  get isFollowing(): boolean {
    return this.log.complete !== undefined && this.#failure === undefined
  }

  /** After failures it pauses longer and longer, but not while somebody waits. */
  get mayRetry(): boolean {
    if (this.#failure === undefined) return true
    const { count, isOwn } = this.#failure
    const doublings = this.#waiters.size > 0 ? 0 : count - 1
    const pauseMs = Math.min(this.#parts.pollMs * 2 ** doublings, longestPauseMs[isOwn ? 'broken' : 'outage'])
    return performance.now() - this.lastReadAt >= pauseMs
  }

  /** The lowest height that somebody waits for. */
  get awaited(): number {
    return this.#waiters.size === 0 ? Number.POSITIVE_INFINITY : Math.min(...this.#waiters.values())
  }

  /** Says whether the log became complete up to a height in time. */
  reach(height: number, timeoutMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      const settle = (isReached = true): void => {
        clearTimeout(timer)
        this.#waiters.delete(settle)
        resolve(isReached)
      }
      const timer = setTimeout(() => settle(false), timeoutMs).unref()
      this.#waiters.set(settle, height)
    })
  }

  /** For a block at which the log's head is known to be the one held. */
  confirm(complete: Completeness): void {
    const { height = 0, time = 0 } = this.log.complete ?? {}
    // A solo chain makes no empty blocks. It says instead until when its latest one has held.
    if (complete.height < height || (complete.height === height && complete.time <= time)) return
    this.#append({ entries: [], cursor: this.log.cursor, complete })
  }

  /** Never throws: a failure shows in the status. */
  async read(signal: AbortSignal, hosts?: HostSource): Promise<void> {
    const { log, contract } = this
    const about = { job: 'watcher', contract: log.did }
    const ahead = { take: (page: LogPage) => this.#append(page), drop: () => log.discardIncomplete() }
    try {
      try {
        for await (const page of readLog(this.#parts.chain, contract, log.cursor, { hosts, ahead })) {
          if (signal.aborted) return
          this.#append(page)
          await setImmediate()
        }
      } catch (error) {
        if (error instanceof ForaError && error.kind === 'untrustworthy') log.discardIncomplete()
        throw error
      }
      if (this.#failure !== undefined) this.#parts.log.info(about, 'working again')
      this.#failure = undefined
    } catch (error) {
      if (signal.aborted) return
      const message = messageOf(error)
      if (message !== this.#failure?.message) this.#parts.log.warn({ ...about, err: error }, message)
      const isOwn = error instanceof ForaError && error.kind !== 'unavailable' && error.kind !== 'untrustworthy'
      this.#failure = { message, isOwn, count: (this.#failure?.count ?? 0) + 1 }
    } finally {
      this.lastReadAt = performance.now()
    }
  }

  #append(page: LogPage): void {
    const { log } = this
    const [wasComplete, seq] = [log.complete !== undefined, log.completeSeq]
    log.append(page)
    if (page.complete === undefined || !wasComplete || this.#total !== undefined) {
      const progress = { contract: log.did, entries: page.cursor.seq, total: page.total }
      this.#parts.log.info(progress, page.complete === undefined ? 'catching up' : 'caught up')
    }
    this.#total = page.total
    if (log.complete === undefined) return
    if (!wasComplete || log.completeSeq > seq) this.#parts.onNews(log.did)
    for (const [settle, height] of this.#waiters) if (height <= log.complete.height) settle()
  }
}
