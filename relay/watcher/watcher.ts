import { setImmediate } from 'node:timers/promises'
import type { Logger } from 'pino'
import type { Chains } from '../../chain-client/chains.ts'
import { readLog } from '../../chain-client/log/read-log.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { Completeness } from '../../protocol/log.ts'
import type { Fold } from '../../protocol/records.ts'
import type { Database } from '../database/open.ts'
import type { HostEvents } from '../events.ts'
import { Loop } from '../loop.ts'
import { FollowedLog } from './followed-log.ts'

export interface WatcherOptions {
  readonly db: Database
  readonly chains: Chains
  readonly events: HostEvents
  readonly log: Logger
  readonly pollMs: number
}

export interface LogStatus {
  readonly did: Did
  readonly entries: number
  /** While catching up: how many entries there are to read in all. */
  readonly total?: number
  readonly complete?: Completeness
  readonly failure?: string
}

interface Watch {
  readonly log: FollowedLog<unknown>
  readonly loop: Loop
  total?: number
}

const catchUpTimeoutMs = 30_000

/** Polls contracts' logs from durable cursors. It uses no websocket, event or transaction index: nodes lose those. */
export class Watcher {
  readonly #options: WatcherOptions
  readonly #watches: Map<Did, Watch> = new Map()
  readonly #waiters: Set<() => void> = new Set()
  readonly #latest: Map<string, { answer: Promise<{ height: number }>; isWaiting: boolean }> = new Map()
  #started = false

  constructor(options: WatcherOptions) {
    this.#options = options
  }

  /** Begins to follow a community's or a registry's log; a second call returns the same one. */
  follow<R>(contract: Did, fold: Fold<R>): FollowedLog<R> {
    const { db, log, pollMs, chains } = this.#options
    let watch = this.#watches.get(contract)
    if (watch === undefined) {
      chains.get(parseContractDid(contract).chain)
      const run = (signal: AbortSignal): Promise<void> => this.#poll(watch as Watch, signal)
      watch = {
        log: new FollowedLog(db, contract, fold) as FollowedLog<unknown>,
        loop: new Loop({ name: 'watcher', log: log.child({ contract }), everyMs: pollMs, run }),
      }
      this.#watches.set(contract, watch)
      if (this.#started) watch.loop.start()
    }
    return watch.log as FollowedLog<R>
  }

  find(contract: Did): FollowedLog<unknown> | undefined {
    return this.#watches.get(contract)?.log
  }

  /** Resolves once the host has read a contract's log up to a height: by default, once it has read it at all. */
  reached(contract: Did, height = 0, timeoutMs: number = catchUpTimeoutMs): Promise<void> {
    const watch = this.#watches.get(contract)
    return new Promise((resolve, reject) => {
      const settle = (outcome: () => void): void => {
        clearTimeout(timer)
        this.#waiters.delete(check)
        outcome()
      }
      const check = (): void => {
        if ((watch?.log.complete?.height ?? -1) >= height) settle(resolve)
      }
      const timer = setTimeout(() => {
        const cause = watch?.loop.failure ?? 'Try again soon.'
        settle(() => reject(new ForaError('unavailable', 'catching_up', `This host is behind the chain. ${cause}`)))
      }, timeoutMs).unref()
      this.#waiters.add(check)
      check()
      if (this.#waiters.has(check)) watch?.loop.wake()
    })
  }

  /** Resolves once the host has read a contract's log up to the chain's present block. Fails if no node answers. */
  async caughtUp(contract: Did): Promise<void> {
    const { chain } = parseContractDid(contract)
    // However many ask, one question is on its way to a node, and one waits behind it.
    const asked = this.#latest.get(chain) ?? { answer: Promise.resolve({ height: 0 }), isWaiting: false }
    if (!asked.isWaiting) {
      const ask = (): Promise<{ height: number }> => {
        asked.isWaiting = false
        return this.#options.chains.get(chain).latest()
      }
      this.#latest.set(chain, Object.assign(asked, { answer: asked.answer.then(ask, ask), isWaiting: true }))
    }
    await this.reached(contract, (await asked.answer).height)
  }

  status(): LogStatus[] {
    return [...this.#watches.values()].map(({ log, loop, total }) => ({
      did: log.did,
      entries: log.cursor.seq,
      total,
      complete: log.complete,
      failure: loop.failure,
    }))
  }

  start(): void {
    this.#started = true
    for (const { loop } of this.#watches.values()) loop.start()
  }

  async stop(): Promise<void> {
    this.#started = false
    await Promise.all([...this.#watches.values()].map(({ loop }) => loop.stop()))
  }

  async #poll(watch: Watch, signal: AbortSignal): Promise<void> {
    const { chains, events, log: logger } = this.#options
    const { log } = watch
    const { chain, contract } = parseContractDid(log.did)
    const before = log.complete
    try {
      for await (const page of readLog(chains.get(chain), contract, log.cursor)) {
        if (signal.aborted) return
        log.append(page)
        const progress = { contract: log.did, entries: page.cursor.seq, total: page.total }
        if (page.complete === undefined) logger.info(progress, 'catching up')
        else if (before === undefined || watch.total !== undefined) logger.info(progress, 'caught up')
        watch.total = page.total
        await setImmediate()
      }
    } catch (error) {
      if (error instanceof ForaError && error.kind === 'untrustworthy') log.discardIncomplete()
      throw error
    }
    if (log.complete === undefined || log.complete.height === before?.height) return
    if (log.cursor.seq > log.cursorAt(before?.height ?? 0).seq) events.emit('log', log.did)
    for (const check of this.#waiters) check()
  }
}
