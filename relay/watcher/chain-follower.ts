import type { Logger } from 'pino'
import type { Chain } from '../../chain-client/chain.ts'
import type { HostSource } from '../../chain-client/log/from-hosts.ts'
import { HeadWatch, type Sighting } from '../../chain-client/log/head-watch.ts'
import type { HeadProof } from '../../chain-client/proofs/head-proof.ts'
import type { Did } from '../../protocol/did.ts'
import type { Block } from '../../protocol/log.ts'
import type { Database } from '../database/open.ts'
import { Loop } from '../loop.ts'
import { Slots } from '../slots.ts'
import type { FollowedLog } from './followed-log.ts'
import { LogReader } from './log-reader.ts'
import { Pace } from './pace.ts'
import { ProofStore } from './proof-store.ts'

export interface FollowerOptions {
  readonly db: Database
  readonly log: Logger
  readonly pollMs: number
  /** Other hosts that may hold a log. */
  hostsOf(contract: Did): HostSource
  onNews(contract: Did): void
}

/** An empty block is worth no write to disk, and a stream of news not one for each. */
const saveEveryMs = { idle: 60_000, afterNews: 2000 } as const
/** Without a node, other hosts are asked for each log in turn, this far apart. */
const hostsPauseMs = 200

/** Follows all of a host's logs on one chain. One look tells which have grown, and only those are read. */
export class ChainFollower {
  readonly #chain: Chain
  readonly #options: FollowerOptions
  readonly #readers: LogReader[] = []
  readonly #slots: Slots = new Slots()
  readonly #pace: Pace
  readonly #loop: Loop
  readonly #proofs: ProofStore
  #heads: HeadWatch | undefined
  #confirmed: Block | undefined
  /** The proofs that are kept should reach this block, at which a log last had news. */
  #newsHeight = 0
  #saved = { height: 0, at: performance.now() }
  #asked = { answer: Promise.resolve<Block>({ height: 0, time: 0 }), isWaiting: false }

  constructor(chain: Chain, options: FollowerOptions) {
    this.#chain = chain
    this.#options = options
    this.#pace = new Pace(options.pollMs)
    this.#proofs = new ProofStore(options.db, chain.config.id)
    this.#loop = new Loop({
      name: 'watcher',
      log: options.log.child({ chain: chain.config.id }),
      everyMs: () => this.#pauseMs(),
      run: (signal) => this.#round(signal),
    })
  }

  /** Why the last look failed, if it did. */
  get failure(): string | undefined {
    return this.#loop.failure
  }

  add(log: FollowedLog<unknown>): LogReader {
    const { log: logger, pollMs } = this.#options
    const onNews = (did: Did): void => {
      this.#newsHeight = Math.max(this.#newsHeight, log.complete?.height ?? 0)
      this.#options.onNews(did)
    }
    const reader = new LogReader(log, { chain: this.#chain, log: logger, pollMs, onNews })
    this.#readers.push(reader)
    this.wake()
    return reader
  }

  /** However many ask, one question is on its way to a node, and one waits behind it. */
  latest(): Promise<Block> {
    const asked = this.#asked
    if (!asked.isWaiting) {
      const ask = (): Promise<Block> => {
        asked.isWaiting = false
        return this.#chain.latest()
      }
      Object.assign(asked, { answer: asked.answer.then(ask, ask), isWaiting: true })
    }
    return asked.answer
  }

  /** The latest that the host has. It asks no node. */
  async proofOf({ contract, log }: LogReader): Promise<HeadProof | undefined> {
    const proofs = [this.#watch().proofOf(contract), await this.#lastRead(contract), this.#proofs.copied(log.id)]
    const heightOf = (proof: HeadProof | undefined): number => Number(proof?.before.height ?? 0)
    // A proof is of no use without the entries that lead to its head.
    const usable = proofs.filter((proof) => heightOf(proof) <= (log.complete?.height ?? 0))
    return usable.sort((a, b) => heightOf(b) - heightOf(a))[0]
  }

  wake(): void {
    this.#loop.wake()
  }

  start(): void {
    this.#loop.start()
  }

  async stop(): Promise<void> {
    await this.#loop.stop()
    await this.#slots.clear()
    await this.#save()
  }

  #watch(): HeadWatch {
    this.#heads ??= new HeadWatch(this.#chain, this.#proofs.load())
    return this.#heads
  }

  #awaited(): number {
    return this.#readers.reduce(
      (lowest, reader) => (reader.isFollowing && !reader.isReading ? Math.min(lowest, reader.awaited) : lowest),
      Number.POSITIVE_INFINITY,
    )
  }

  #isStopped(): boolean {
    return this.#confirmed !== undefined && this.#chain.isOld(this.#confirmed)
  }

  #pauseMs(): number {
    return Math.max(
      this.#pace.pauseMs(Number.isFinite(this.#awaited()) && !this.#isStopped()),
      this.#chain.nodes.restMs,
    )
  }

  async #round(signal: AbortSignal): Promise<void> {
    // The first round comes after the host has begun to serve.
    await new Promise(setImmediate)
    try {
      await this.#look(signal)
      if (this.#isStopped()) this.#askHosts(signal, 10 * hostsPauseMs)
    } catch (error) {
      this.#pace.noteFailure()
      this.#askHosts(signal, hostsPauseMs)
      if (this.#chain.config.nodes.length > 0) throw error
    } finally {
      const { height = 0 } = this.#confirmed ?? {}
      const hasNews = this.#saved.height < this.#newsHeight && height >= this.#newsHeight
      const isDue = performance.now() - this.#saved.at > saveEveryMs[hasNews ? 'afterNews' : 'idle']
      if (height > this.#saved.height && (isDue || this.#isStopped())) await this.#save()
    }
  }

  async #look(signal: AbortSignal): Promise<void> {
    const followed = this.#readers.filter(({ isFollowing }) => isFollowing)
    const unread = this.#readers.filter((reader) => !reader.isFollowing && !reader.isReading && reader.mayRetry)
    if (followed.length > 0) {
      const contracts = followed.map(({ contract }) => contract)
      this.#take(await this.#watch().look(contracts, this.#wanted()), followed, signal)
    } else if (unread.length > 0) {
      // While no node answers, one failing request will do for all.
      await this.#chain.latest()
      this.#pace.note({}, 1, false)
    }
    for (const reader of unread) this.#read(reader, signal)
  }

  /** The lowest block that is worth confirming now. */
  #wanted(): number | undefined {
    const next = (this.#confirmed?.height ?? 0) + 1
    const unasked = this.#newsHeight >= next ? this.#newsHeight : Number.POSITIVE_INFINITY
    const wanted = Math.min(this.#awaited(), unasked, this.#pace.isConfirmationDue ? next : Number.POSITIVE_INFINITY)
    return Number.isFinite(wanted) ? wanted : undefined
  }

  #take(sighting: Sighting, readers: readonly LogReader[], signal: AbortSignal): void {
    const { height, headOf, confirmed } = sighting
    let hasNews = false
    for (const reader of readers) {
      const { cursor, complete } = reader.log
      if (confirmed?.headOf(reader.contract)?.hash === cursor.hash && !reader.isReading) {
        reader.confirm(confirmed.complete)
      }
      const head = headOf(reader.contract)
      // A read may have gone past this look.
      if (head?.hash === cursor.hash || height <= (complete?.height ?? 0)) continue
      hasNews = true
      if (reader.isReading || reader.readForHeight === height) continue
      reader.readForHeight = height
      this.#read(reader, signal)
    }
    this.#confirmed = confirmed?.complete ?? this.#confirmed
    this.#pace.note(sighting, hasNews ? 1 : sighting.requests, !this.#chain.nodes.inOrder()[0]?.isEmbedded)
  }

  #askHosts(signal: AbortSignal, pauseMs: number): void {
    if (this.#chain.config.checkpoint === undefined) return
    const since = performance.now() - Math.max(2 * this.#options.pollMs, pauseMs * (this.#readers.length + 4))
    for (const reader of this.#readers) {
      if (reader.isReading || reader.lastReadAt > since) continue
      const hosts = this.#options.hostsOf(reader.log.did)
      if (hosts.urls.length > 0) this.#read(reader, signal, hosts)
      else reader.lastReadAt = performance.now()
    }
  }

  #read(reader: LogReader, signal: AbortSignal, hosts?: HostSource): void {
    if (signal.aborted) return
    reader.isReading = true
    this.#slots.add(reader, reader.isFollowing && hosts === undefined ? 'urgent' : 'routine', async () => {
      const { completeSeq, complete } = reader.log
      await reader.read(signal, hosts)
      if (hosts !== undefined && reader.log.complete?.height !== complete?.height) {
        await this.#keepCopy(reader, reader.log.completeSeq > completeSeq)
      }
      reader.isReading = false
      if (reader.isFollowing && Number.isFinite(reader.awaited)) this.wake()
    })
  }

  /** No look of this host's own will prove that block, so the other host's proof is kept. */
  async #keepCopy({ contract, log }: LogReader, hasGrown: boolean): Promise<void> {
    try {
      const proof = await this.#lastRead(contract)
      const kept = hasGrown ? undefined : this.#proofs.copied(log.id)
      const ageMs = proof && kept && Date.parse(proof.before.time) - Date.parse(kept.before.time)
      if (proof === undefined || (ageMs !== undefined && ageMs < saveEveryMs.idle)) return
      this.#proofs.saveCopied(log.id, proof)
      log.persist()
    } catch (error) {
      this.#options.log.warn({ err: error, contract: log.did }, "cannot keep a log's proof")
    }
  }

  async #lastRead(contract: string): Promise<HeadProof | undefined> {
    const evidence = (await this.#chain.prover())?.evidence(contract)
    return evidence && { version: 1, ...evidence.proof, before: evidence.before }
  }

  async #save(): Promise<void> {
    const snapshot = this.#heads?.snapshot
    this.#options.db.transaction(() => {
      for (const { log } of this.#readers) log.persist()
    })()
    if (snapshot !== undefined) this.#proofs.save(snapshot)
    ;(await this.#chain.prover())?.lightClient.save()
    this.#saved = { height: this.#confirmed?.height ?? 0, at: performance.now() }
  }
}
