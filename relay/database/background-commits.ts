import { once } from 'node:events'
import { open } from 'node:fs/promises'
import { Worker } from 'node:worker_threads'
import type { Database } from './open.ts'
import { withPragmas } from './pragmas.ts'

const withoutWaiting: Readonly<Record<string, unknown>> = { synchronous: 'NORMAL', wal_autocheckpoint: 0 }
const commitsPerCheckpoint = 2000

/**
 * Transactions that wait for the disk on other threads, where SQLite would wait on the event loop. Others see their
 * effects at once, so they are for background work that no answer to a request relies on.
 */
export class BackgroundCommits {
  readonly #db: Database
  #count = 0
  #checkpoint: Promise<unknown> | undefined

  constructor(db: Database) {
    this.#db = db
  }

  /** Resolves once the transaction is on the disk. */
  async commit<Result>(transaction: () => Result): Promise<Result> {
    const db = this.#db
    // The log starts over only after a checkpoint that nothing has overtaken.
    while (this.#checkpoint !== undefined) await this.#checkpoint
    const changes = (): unknown => db.prepare('SELECT total_changes()').pluck().get()
    const before = changes()
    const result = withPragmas(db, withoutWaiting, transaction)
    if (db.memory || changes() === before) return result
    if (++this.#count % commitsPerCheckpoint === 0) this.#startCheckpoint()
    // SQLite holds no lock on this file, so closing it here drops none.
    const log = await open(`${db.name}-wal`, 'r+')
    await log.datasync().finally(() => log.close())
    return result
  }

  /** Before the database is closed. */
  async stop(): Promise<void> {
    await this.#checkpoint
  }

  /** If it fails, SQLite's own next checkpoint does the work, or reports the cause. */
  #startCheckpoint(): void {
    const thread = new Worker(new URL('checkpoint-thread.js', import.meta.url), {
      workerData: this.#db.name,
      execArgv: [],
    })
    const end = (): void => {
      this.#checkpoint = undefined
    }
    this.#checkpoint = once(thread, 'exit').then(end, end)
  }
}
