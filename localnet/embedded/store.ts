import Sqlite from 'better-sqlite3'
import { ForaError } from '../../protocol/errors.ts'

const version = 1

export type Entry = readonly [key: Buffer, value: Buffer]

/** Above every key that a contract uses in practice, for a range without an end. */
const endOfKeys: Buffer = Buffer.alloc(256, 0xff)

/** A chain's whole state: ordered keys in named spaces. SQLite's savepoints give it rollback at any depth. */
export class Store {
  readonly #db: Sqlite.Database
  readonly #sql: Record<'get' | 'put' | 'remove' | 'first' | 'last' | 'mark' | 'undo' | 'release', Sqlite.Statement>

  /** With `FULL`, what was written outlasts a power cut, and not only a crash. */
  constructor(file = ':memory:', synchronous: 'NORMAL' | 'FULL' = 'NORMAL') {
    const db = new Sqlite(file)
    if ((db.pragma('user_version', { simple: true }) as number) > version) {
      db.close()
      throw new ForaError('unsupported', 'upgrade_needed', `${file} comes from a newer Fora. Upgrade Fora to run it.`)
    }
    db.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = ${synchronous}; PRAGMA user_version = ${version};
      CREATE TABLE IF NOT EXISTS state (space TEXT, key BLOB, value BLOB NOT NULL, PRIMARY KEY (space, key))`)
    const range = 'SELECT key, value FROM state WHERE space = ? AND key >= ? AND key < ? ORDER BY key'
    this.#db = db
    this.#sql = {
      get: db.prepare('SELECT value FROM state WHERE space = ? AND key = ?').pluck(),
      put: db.prepare('INSERT INTO state VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value'),
      remove: db.prepare('DELETE FROM state WHERE space = ? AND key = ?'),
      first: db.prepare(`${range} LIMIT 1`).raw(),
      last: db.prepare(`${range} DESC LIMIT 1`).raw(),
      mark: db.prepare('SAVEPOINT step'),
      undo: db.prepare('ROLLBACK TO step'),
      release: db.prepare('RELEASE step'),
    }
  }

  get(space: string, key: Uint8Array): Buffer | undefined {
    return this.#sql.get.get(space, key) as Buffer | undefined
  }

  put(space: string, key: Uint8Array, value: Uint8Array): void {
    this.#sql.put.run(space, key, value)
  }

  remove(space: string, key: Uint8Array): void {
    this.#sql.remove.run(space, key)
  }

  /** From `start` up to but without `end`. It holds no cursor, so the caller may write between its steps. */
  *range(space: string, start: Buffer = Buffer.alloc(0), end: Buffer = endOfKeys, reverse = false): Generator<Entry> {
    for (;;) {
      const entry = this.#sql[reverse ? 'last' : 'first'].get(space, start, end) as Entry | undefined
      if (entry === undefined) return
      yield entry
      if (reverse) end = entry[0]
      else start = Buffer.concat([entry[0], Buffer.of(0)])
    }
  }

  /** A space whose values are JSON. */
  table<T>(space: string): Table<T> {
    return {
      get: (key) => JSON.parse(this.get(space, Buffer.from(key))?.toString() ?? 'null') ?? undefined,
      put: (key, value) => this.put(space, Buffer.from(key), Buffer.from(JSON.stringify(value))),
    }
  }

  /** Keeps all of the work's writes, or none if it throws. */
  atomically<T>(work: () => T): T {
    return this.#step(work, true)
  }

  /** Keeps none of the work's writes. */
  tentatively<T>(work: () => T): T {
    return this.#step(work, false)
  }

  close(): void {
    this.#db.close()
  }

  #step<T>(work: () => T, keep: boolean): T {
    let kept = false
    this.#sql.mark.run()
    try {
      const result = work()
      kept = keep
      return result
    } finally {
      if (!kept) this.#sql.undo.run()
      this.#sql.release.run()
    }
  }
}

export interface Table<T> {
  get(key: string): T | undefined
  put(key: string, value: T): void
}
