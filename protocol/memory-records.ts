import { canonicalJson } from './canonical.ts'
import type { LogEntry } from './log.ts'
import type { Fold, Range, RecordHistory, Records, RecordWriter } from './records.ts'

interface Version {
  readonly height: number
  readonly position: number
  /** Undefined once the record is deleted. */
  readonly value: unknown
}

/** Folds a log in memory, for clients. A host keeps the same records in SQLite. */
export class MemoryRecords<R> implements RecordHistory<R> {
  readonly #fold: Fold<R>
  readonly #kinds: Map<string, Map<string, Version[]>> = new Map()
  #writes = 0

  constructor(fold: Fold<R>) {
    this.#fold = fold
  }

  apply(entries: readonly LogEntry[]): void {
    for (const entry of entries) this.#fold(this.#writer(entry.height), entry)
  }

  at(height: number = Number.POSITIVE_INFINITY): Records<R> {
    const find = (kind: string, key: string): Version | undefined =>
      this.#kinds
        .get(kind)
        ?.get(key)
        ?.findLast((version) => version.height <= height)
    const select = (kind: string, range: Range): Version[] =>
      keysIn([...(this.#kinds.get(kind)?.keys() ?? [])], range)
        .flatMap((key) => find(kind, key) ?? [])
        .filter((version) => version.value !== undefined)
        .slice(0, range.limit)
    return {
      get: (kind, key) => find(kind, key)?.value as never,
      list: (kind, range = {}) => select(kind, range).map((version) => version.value as never),
      canonicalList: (kind) => [
        canonicalJson(
          select(kind, {})
            .sort((a, b) => a.position - b.position)
            .map((version) => version.value),
        ),
      ],
    }
  }

  #writer(height: number): RecordWriter<R> {
    const put = (kind: string, key: string, value: unknown): void => {
      const records = this.#kinds.get(kind) ?? new Map<string, Version[]>()
      const versions = records.get(key) ?? []
      versions.push({ height, position: this.#writes++, value })
      this.#kinds.set(kind, records.set(key, versions))
    }
    return { ...this.at(), put, delete: (kind, key) => put(kind, key, undefined) }
  }
}

function keysIn(keys: string[], { prefix = '', after, reverse = false }: Range): string[] {
  const isPast = (key: string): boolean => after === undefined || (reverse ? key < after : key > after)
  const sorted = keys.filter((key) => key.startsWith(prefix) && isPast(key)).sort()
  return reverse ? sorted.reverse() : sorted
}
