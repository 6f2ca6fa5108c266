import type { Did } from './did.ts'
import { ForaError } from './errors.ts'
import { type Completeness, type LogCursor, type LogEntry, type LogPage, logStart } from './log.ts'
import { MemoryRecords } from './memory-records.ts'
import type { Fold, Records } from './records.ts'

/** The pages of a contract's log after a cursor, from nodes or from hosts. */
export type ReadLog = (contract: Did, from: LogCursor) => AsyncIterable<LogPage>

const pauseMs = 100
const patienceMs = 30_000
/** A source that lies gives way to the next, which is then asked from the last complete block. */
const maxLies = 3

/** A client's copy of a contract's log, in memory. */
export class LogMirror<R> {
  readonly did: Did
  readonly entries: LogEntry[] = []
  readonly #records: MemoryRecords<R>
  readonly #read: ReadLog
  #complete: Completeness | undefined
  #reading: Promise<unknown> = Promise.resolve()
  #unreadable: unknown

  constructor(did: Did, fold: Fold<R>, read: ReadLog) {
    this.did = did
    this.#records = new MemoryRecords(fold)
    this.#read = read
  }

  get complete(): Completeness | undefined {
    return this.#complete
  }

  at(height?: number): Records<R> {
    return this.#records.at(height)
  }

  refresh(): Promise<void> {
    const reading = this.#reading.then(() => this.#readOn(maxLies))
    this.#reading = reading.catch(() => {})
    return reading
  }

  /** Reads on until a block is complete. A proof of it exists only once the next one does. */
  async reach(height: number): Promise<void> {
    for (let waited = 0; (this.#complete?.height ?? -1) < height; waited += pauseMs) {
      if (waited > patienceMs) throw new ForaError('unavailable', 'catching_up', `Nobody shows block ${height} yet.`)
      if (waited > 0) await new Promise((resolve) => setTimeout(resolve, pauseMs))
      await this.refresh()
    }
  }

  async #readOn(lies: number): Promise<void> {
    if (this.#unreadable !== undefined) throw this.#unreadable
    const pages: LogPage[] = []
    try {
      for await (const page of this.#read(this.did, this.entries.at(-1) ?? logStart)) pages.push(page)
    } catch (error) {
      if (lies > 1 && error instanceof ForaError && error.kind === 'untrustworthy') return this.#readOn(lies - 1)
      throw error
    }
    const complete = pages.at(-1)?.complete
    if (complete === undefined || complete.height < (this.#complete?.height ?? 0)) return
    try {
      for (const { entries } of pages) {
        this.#records.apply(entries)
        this.entries.push(...entries)
      }
    } catch (error) {
      // The records are half changed, and the same entry would fail again.
      this.#unreadable = error
      throw error
    }
    this.#complete = complete
  }
}
