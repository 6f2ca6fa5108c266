import { LRUCache } from 'lru-cache'
import type { Range, RecordHistory, Records } from '../../protocol/records.ts'
import type { Database } from '../database/open.ts'
import { RecordBatch, type RecordChange } from './record-batch.ts'

/** The `until_height` of a record that still holds. */
const forever: number = Number.MAX_SAFE_INTEGER
/** Sorts after every key, since keys are ASCII. */
const lastKey = '\u0080'

const pieceRecords = 1000

export interface StoredRecords<R> extends RecordHistory<R> {
  /** For one transaction, after so many writes. */
  batch(writes: number): RecordBatch<R>
  /** The records that hold at one height and were put after an earlier one. Its cost is that of the change alone. */
  putBetween<K extends keyof R & string>(kind: K, earlier: number, height: number): Iterable<R[K]>
  rollBackTo(height: number): void
}

/** By database: a host may follow thousands of logs, which share one set of statements and one cache. */
const opened: WeakMap<Database, <R>(log: number) => StoredRecords<R>> = new WeakMap()

export function storedRecords<R>(db: Database, log: number): StoredRecords<R> {
  const open = opened.get(db) ?? recordsIn(db)
  opened.set(db, open)
  return open(log)
}

function recordsIn(db: Database): <R>(log: number) => StoredRecords<R> {
  const byKey = 'FROM records INDEXED BY records_by_key WHERE log = ? AND kind = ?'
  const held = 'until_height > ? AND from_height <= ?'
  const get = db.prepare(`SELECT value ${byKey} AND key = ? AND ${held} LIMIT 1`).pluck()
  const [ascending, descending] = ['ASC', 'DESC'].map((order) =>
    db.prepare(`SELECT value ${byKey} AND key >= ? AND key < ? AND ${held} ORDER BY key ${order} LIMIT ?`).pluck(),
  )
  const piece = `SELECT value, from_height, position FROM records
    WHERE log = ? AND kind = ? AND (from_height, position) > (?, ?) AND ${held}
    ORDER BY from_height, position LIMIT ${pieceRecords}`
  const putAfter = db.prepare<unknown[], [string, number, number]>(piece).raw()
  const joined = db
    .prepare<unknown[], [string | null, number, number]>(
      `SELECT group_concat(value, ','), max(from_height), max(position) FROM (${piece})`,
    )
    .raw()
  const end = db.prepare(
    'UPDATE records INDEXED BY records_by_key SET until_height = ? WHERE log = ? AND kind = ? AND key = ? AND until_height = ?',
  )
  const insert = db.prepare('INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?)')

  // Every post and activity asks for the same few settings and bans. An empty text stands for no record.
  const recent = new LRUCache<string, string>({
    max: 20_000,
    maxSize: 8_000_000,
    sizeCalculation: (text, key) => text.length + key.length,
  })
  let generations = 0

  return <R>(log: number): StoredRecords<R> => {
    let generation = generations++
    const forget = (): void => {
      generation = generations++
    }
    const textAt = (height: number, kind: string, key: string): string => {
      const name = `${generation} ${height} ${kind} ${key}`
      const text = recent.get(name) ?? (get.get(log, kind, key, height, height) as string | undefined) ?? ''
      // A writer sees its own changes, which may yet be rolled back.
      if (height < forever - 1) recent.set(name, text)
      return text
    }

    const at = (height: number = forever - 1): Records<R> => ({
      get(kind, key) {
        const text = textAt(height, kind, key)
        return text === '' ? undefined : JSON.parse(text)
      },
      list(kind, range = {}) {
        const statement = range.reverse ? descending : ascending
        const values = statement?.all(log, kind, ...bounds(range), height, height, range.limit ?? -1) as string[]
        return values.map((value) => JSON.parse(value))
      },
      *canonicalList(kind) {
        yield '['
        for (let after = [-1, -1], separator = ''; ; separator = ',') {
          const [text = null, ...last] = joined.get(log, kind, ...after, height, height) ?? []
          if (text === null) break
          yield separator + text
          after = last
        }
        yield ']'
      },
    })

    const store = (height: number, { kind, key, position, text, replaces }: RecordChange): void => {
      forget()
      if (replaces) end.run(height, log, kind, key, forever)
      if (text !== undefined) insert.run(log, kind, height, position, forever, key, text)
    }

    return {
      at,
      *putBetween(kind, earlier, height) {
        for (let after = [earlier, forever]; ; ) {
          const rows = putAfter.all(log, kind, ...after, height, height)
          for (const [value] of rows) yield JSON.parse(value)
          const [, ...last] = rows.at(-1) ?? []
          if (rows.length < pieceRecords) return
          after = last
        }
      },
      rollBackTo(height) {
        forget()
        db.prepare('DELETE FROM records WHERE log = ? AND from_height > ?').run(log, height)
        db.prepare('UPDATE records SET until_height = ? WHERE log = ? AND until_height > ?').run(forever, log, height)
      },
      batch: (writes) => new RecordBatch(at(), store, writes),
    }
  }
}

/** The first key of a range, and the first past it. */
function bounds({ prefix = '', after, reverse }: Range): [string, string] {
  const [low, high] = [prefix, prefix + lastKey]
  if (after === undefined) return [low, high]
  if (reverse) return [low, after < high ? after : high]
  return [after >= low ? `${after}\u0001` : low, high]
}
