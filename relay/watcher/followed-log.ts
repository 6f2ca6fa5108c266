import type { Did } from '../../protocol/did.ts'
import {
  brokenLog,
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
import { Sql } from '../database/statements.ts'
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

/** A host may follow thousands of logs, which all run the same few statements. */
const statements: WeakMap<Database, Sql> = new WeakMap()

/** A contract's log as this host holds it: the entries, the cursor and the records at every height. */
export class FollowedLog<R> implements RecordHistory<R> {
  readonly did: Did
  /** Stands for this log in other tables. */
  readonly id: number
  readonly #sql: Sql
  readonly #fold: Fold<R>
  readonly #records: StoredRecords<R>
  #row: Row
  #complete: Completeness | undefined
  /** The last entry of the complete blocks. */
  #present: { readonly seq: number; readonly records: Records<R> } | undefined
  #last: { readonly seq: number; readonly height: number }

  constructor(db: Database, did: Did, fold: Fold<R>) {
    this.did = did
    this.#sql = statements.get(db) ?? new Sql(db)
    statements.set(db, this.#sql)
    this.#sql.run('INSERT OR IGNORE INTO logs (did, seq, hash) VALUES (?, ?, ?)', did, logStart.seq, logStart.hash)
    this.#fold = fold
    this.#row = this.#readRow()
    this.id = this.#row.id
    this.#records = storedRecords(db, this.id)
    const { complete_height: height, complete_time: time, trust } = this.#row
    this.#complete = height === null ? undefined : { height, time, trust }
    this.#last = this.#lastAt(height ?? 0)
  }

  get cursor(): LogCursor {
    return { seq: this.#row.seq, hash: this.#row.hash }
  }

  /** Undefined until the host has caught up once. It answers for no later height. */
  get complete(): Completeness | undefined {
    return this.#complete
  }

  /** How many entries the complete blocks hold. */
  get completeSeq(): number {
    return this.#last.seq
  }

  /** The last entry that was already history when the host first caught up. */
  get newsAfter(): number {
    return this.#row.news_after ?? this.#row.seq
  }

  /** Without a height: at the last complete block, so that a half-read block is never seen. */
  at(height: number = this.#complete?.height ?? 0): Records<R> {
    if (height > (this.#complete?.height ?? 0) || height < this.#last.height) return this.#records.at(height)
    // Records stay the same from the last entry on, so what is cached of them outlives empty blocks.
    if (this.#present?.seq !== this.#last.seq)
      this.#present = { seq: this.#last.seq, records: keepingParsed(this.#records.at(this.#last.height)) }
    return this.#present.records
  }

  /** The block of the last complete entry. */
  get lastHeight(): number {
    return this.#last.height
  }

  /** The records of a kind that have been put since a height, as they are at the last complete block. */
  putSince<K extends keyof R & string>(kind: K, height: number): Iterable<R[K]> {
    return this.#records.putBetween(kind, height, this.#complete?.height ?? 0)
  }

  /** Only entries of complete blocks. */
  entries({ after, limit, reverse = false, kinds }: EntryQuery): LogEntry[] {
    const rows = this.#sql.all<Pick<LogEntry, 'seq' | 'text' | 'hash'>>(
      `SELECT seq, text, hash FROM log_entries WHERE log = ? AND seq ${reverse ? '<' : '>'} ? AND +height <= ?
       ${kinds === undefined ? '' : `AND kind IN (${kinds.map(() => '?').join()})`}
       ORDER BY seq ${reverse ? 'DESC' : 'ASC'} LIMIT ?`,
      this.id,
      after ?? (reverse ? this.#row.seq + 1 : 0),
      this.#complete?.height ?? 0,
      ...(kinds ?? []),
      limit,
    )
    return rows.map((row) => parseEntry(row.text, row.seq, row.hash))
  }

  /** The exact texts of complete entries, up to a count and until they pass a length. */
  texts(after: number, limit: number, length: number): string[] {
    return this.#sql.values(
      `SELECT text FROM (
         SELECT text, sum(length(text)) OVER (ORDER BY seq) - length(text) AS before FROM
           (SELECT seq, text FROM log_entries WHERE log = ? AND seq > ? AND +height <= ? ORDER BY seq LIMIT ?)
       ) WHERE before < ?`,
      this.id,
      after,
      this.#complete?.height ?? 0,
      limit,
      length,
    )
  }

  /** The cursor at the end of a block. */
  cursorAt(height: number): LogCursor {
    const last =
      'SELECT seq, hash FROM log_entries WHERE log = ? AND height <= ? ORDER BY height DESC, seq DESC LIMIT 1'
    return this.#sql.get<LogCursor>(last, this.id, height) ?? logStart
  }

  /** Stores a page with its effects and the new cursor, all or nothing. */
  append({ entries, cursor, complete }: LogPage): void {
    const advances = complete !== undefined && complete.height >= (this.#complete?.height ?? 0)
    const completesStored = advances && cursor.seq > this.#last.seq
    // An empty block is worth no write to disk of its own: see `persist`.
    if (entries.length > 0 || completesStored) {
      this.#sql.transaction(() => {
        this.#store(entries, cursor)
        if (advances) this.#markComplete(complete)
      })
      this.#row = this.#readRow()
      if (advances) this.#last = this.#lastAt(complete.height)
    }
    if (advances) this.#complete = complete
  }

  /** Stores how far the log is complete, for a restart while no node answers. */
  persist(): void {
    if (this.#complete === undefined || this.#complete.height === this.#row.complete_height) return
    this.#markComplete(this.#complete)
    this.#row = { ...this.#row, complete_height: this.#complete.height }
  }

  /** Forgets entries past the last complete block: the node that gave them never led to its head. */
  discardIncomplete(): void {
    const height = this.#complete?.height ?? 0
    const kept = this.cursorAt(height)
    if (kept.seq === this.#row.seq) return
    this.#sql.transaction(() => {
      this.#sql.run('DELETE FROM log_entries WHERE log = ? AND seq > ?', this.id, kept.seq)
      this.#records.rollBackTo(height)
      this.#sql.run('UPDATE logs SET seq = ?, hash = ? WHERE id = ?', kept.seq, kept.hash, this.id)
    })
    this.#row = this.#readRow()
  }

  #store(entries: readonly LogEntry[], cursor: LogCursor): void {
    const batch = this.#records.batch(this.#row.writes)
    let floor = this.#complete?.height ?? 0
    for (const entry of entries) {
      const { seq, height, time, change, text, hash } = entry
      // What a height resolved to must never change.
      if (height <= floor) throw brokenLog(`entry ${seq} lies at height ${height}, which was already complete`)
      floor = height - 1
      this.#sql.run(
        'INSERT INTO log_entries VALUES (?, ?, ?, ?, ?, ?, ?)',
        this.id,
        seq,
        height,
        time,
        change.kind,
        text,
        hash,
      )
      this.#fold(batch.at(height), entry)
    }
    this.#sql.run(
      'UPDATE logs SET seq = ?, hash = ?, writes = ? WHERE id = ?',
      cursor.seq,
      cursor.hash,
      batch.flush(),
      this.id,
    )
  }

  #markComplete({ height, time, trust }: Completeness): void {
    this.#sql.run(
      'UPDATE logs SET complete_height = ?, complete_time = ?, trust = ?, news_after = coalesce(news_after, seq) WHERE id = ?',
      height,
      time,
      trust,
      this.id,
    )
  }

  #lastAt(height: number): { seq: number; height: number } {
    const last =
      'SELECT seq, height FROM log_entries WHERE log = ? AND height <= ? ORDER BY height DESC, seq DESC LIMIT 1'
    return this.#sql.get(last, this.id, height) ?? { seq: 0, height: 0 }
  }

  #readRow(): Row {
    return this.#sql.get('SELECT * FROM logs WHERE did = ?', this.did) as Row
  }
}

const askedOften: ReadonlySet<string> = new Set(['settings', 'summary', 'ban', 'blockedDomain'])
const parsedAtMost = 500

/** Every post and activity asks for the same few settings and bans, several times over. */
function keepingParsed<R>(records: Records<R>): Records<R> {
  const parsed = new Map<string, unknown>()
  return {
    ...records,
    get(kind, key) {
      // Others, such as proposals, are large and would be kept for each of a thousand communities.
      if (!askedOften.has(kind)) return records.get(kind, key)
      const name = `${kind} ${key}`
      if (!parsed.has(name)) {
        if (parsed.size >= parsedAtMost) parsed.clear()
        parsed.set(name, records.get(kind, key))
      }
      return parsed.get(name) as R[typeof kind] | undefined
    },
  }
}
