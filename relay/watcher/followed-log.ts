import type { Did } from '../../protocol/did.ts'
import {
  type Completeness,
  type LogCursor,
  type LogEntry,
  type LogPage,
  logStart,
  parseEntry,
  type Trust,
} from '../../protocol/log.ts'
import type { Fold, RecordHistory, Records } from '../../protocol/records.ts'
import type { Database } from '../database/open.ts'
import { type StoredRecords, storedRecords } from './stored-records.ts'

interface Row extends LogCursor {
  readonly id: number
  readonly writes: number
  readonly complete_height: number | null
  readonly complete_time: number
  readonly trust: Trust
  readonly news_after: number | null
}

export interface EntryQuery {
  /** Start past this entry, in the direction of reading. */
  readonly after?: number
  readonly limit: number
  readonly reverse?: boolean
  readonly kinds?: readonly string[]
}

/** A contract's log as this host holds it: the entries, the cursor and the records at every height. */
export class FollowedLog<R> implements RecordHistory<R> {
  readonly did: Did
  /** Stands for this log in other tables. */
  readonly id: number
  readonly #db: Database
  readonly #fold: Fold<R>
  readonly #records: StoredRecords<R>
  #row: Row
  #complete: Completeness | undefined

  constructor(db: Database, did: Did, fold: Fold<R>) {
    db.prepare('INSERT OR IGNORE INTO logs (did, seq, hash) VALUES (?, ?, ?)').run(did, logStart.seq, logStart.hash)
    this.did = did
    this.#db = db
    this.#fold = fold
    this.#row = this.#readRow()
    this.id = this.#row.id
    this.#records = storedRecords(db, this.id)
    const { complete_height: height, complete_time: time, trust } = this.#row
    this.#complete = height === null ? undefined : { height, time, trust }
  }

  get cursor(): LogCursor {
    return { seq: this.#row.seq, hash: this.#row.hash }
  }

  /** Undefined until the host has caught up once. It answers for no later height. */
  get complete(): Completeness | undefined {
    return this.#complete
  }

  /** The last entry that was already history when the host first caught up. */
  get newsAfter(): number {
    return this.#row.news_after ?? this.#row.seq
  }

  /** Without a height: at the last complete block, so that a half-read block is never seen. */
  at(height: number = this.#complete?.height ?? 0): Records<R> {
    return this.#records.at(height)
  }

  /** Only entries of complete blocks. */
  entries({ after, limit, reverse = false, kinds }: EntryQuery): LogEntry[] {
    const rows = this.#db
      .prepare(
        `SELECT seq, text, hash FROM log_entries WHERE log = ? AND seq ${reverse ? '<' : '>'} ? AND +height <= ?
         ${kinds === undefined ? '' : `AND kind IN (${kinds.map(() => '?').join()})`}
         ORDER BY seq ${reverse ? 'DESC' : 'ASC'} LIMIT ?`,
      )
      .all(this.id, after ?? (reverse ? this.#row.seq + 1 : 0), this.#complete?.height ?? 0, ...(kinds ?? []), limit)
    return (rows as Pick<LogEntry, 'seq' | 'text' | 'hash'>[]).map((row) => parseEntry(row.text, row.seq, row.hash))
  }

  /** The cursor at the end of a block. */
  cursorAt(height: number): LogCursor {
    const last = this.#db
      .prepare('SELECT seq, hash FROM log_entries WHERE log = ? AND height <= ? ORDER BY height DESC, seq DESC LIMIT 1')
      .get(this.id, height)
    return (last as LogCursor | undefined) ?? logStart
  }

  /** Stores a page with its effects and the new cursor, all or nothing. */
  append({ entries, cursor, complete }: LogPage): void {
    const advances = complete !== undefined && complete.height >= (this.#complete?.height ?? 0)
    // An empty block is worth no write to disk: after a restart the first poll tells the height again.
    if (entries.length > 0 || (advances && this.#row.complete_height === null)) {
      this.#db.transaction(() => {
        this.#store(entries, cursor)
        if (advances) this.#markComplete(complete)
      })()
      this.#row = this.#readRow()
    }
    if (advances) this.#complete = complete
  }

  /** Forgets entries past the last complete block: the node that gave them never led to its head. */
  discardIncomplete(): void {
    const height = this.#complete?.height ?? 0
    const kept = this.cursorAt(height)
    if (kept.seq === this.#row.seq) return
    this.#db.transaction(() => {
      this.#db.prepare('DELETE FROM log_entries WHERE log = ? AND seq > ?').run(this.id, kept.seq)
      this.#records.rollBackTo(height)
      this.#db.prepare('UPDATE logs SET seq = ?, hash = ? WHERE id = ?').run(kept.seq, kept.hash, this.id)
    })()
    this.#row = this.#readRow()
  }

  #store(entries: readonly LogEntry[], cursor: LogCursor): void {
    const insert = this.#db.prepare('INSERT INTO log_entries VALUES (?, ?, ?, ?, ?, ?, ?)')
    let { writes } = this.#row
    for (const entry of entries) {
      insert.run(this.id, entry.seq, entry.height, entry.time, entry.change.kind, entry.text, entry.hash)
      this.#fold(
        this.#records.writer(entry.height, () => writes++),
        entry,
      )
    }
    this.#db
      .prepare('UPDATE logs SET seq = ?, hash = ?, writes = ? WHERE id = ?')
      .run(cursor.seq, cursor.hash, writes, this.id)
  }

  #markComplete({ height, time, trust }: Completeness): void {
    this.#db
      .prepare(
        'UPDATE logs SET complete_height = ?, complete_time = ?, trust = ?, news_after = coalesce(news_after, seq) WHERE id = ?',
      )
      .run(height, time, trust, this.id)
  }

  #readRow(): Row {
    return this.#db.prepare('SELECT * FROM logs WHERE did = ?').get(this.did) as Row
  }
}
