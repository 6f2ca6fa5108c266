import type { LogEntry } from './log.ts'

/** A stretch of one kind's records, in the order of their keys. Keys are ASCII, so every store sorts them alike. */
export interface Range {
  readonly prefix?: string
  /** Start past this key, in the direction of reading. */
  readonly after?: string
  readonly limit?: number
  readonly reverse?: boolean
}

/** The state that a log folds into, at one height. `R` maps each kind of record to its type. */
export interface Records<R> {
  get<K extends keyof R & string>(kind: K, key: string): R[K] | undefined
  list<K extends keyof R & string>(kind: K, range?: Range): R[K][]
  /** Every record of a kind as a canonical JSON array, in the order in which they were last put, in pieces. */
  canonicalList(kind: keyof R & string): Iterable<string>
}

export interface RecordWriter<R> extends Records<R> {
  put<K extends keyof R & string>(kind: K, key: string, value: R[K]): void
  delete(kind: keyof R & string, key: string): void
}

/** Records at every height. */
export interface RecordHistory<R> {
  /** At the end of a block; the latest without one. */
  at(height?: number): Records<R>
}

/** Applies one entry's effect. It reads nothing but its arguments, so every reader reaches the same records. */
export type Fold<R> = (records: RecordWriter<R>, entry: LogEntry) => void

/** A key under which numbers sort in their own order. */
export function numberKey(value: number): string {
  return String(value).padStart(16, '0')
}
