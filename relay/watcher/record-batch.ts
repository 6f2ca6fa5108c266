import { canonicalJson } from '../../protocol/canonical.ts'
import type { Records, RecordWriter } from '../../protocol/records.ts'

/** A record's last change in a block. */
export interface RecordChange {
  readonly kind: string
  readonly key: string
  readonly position: number
  /** Canonical JSON; undefined if it was deleted. */
  readonly text: string | undefined
  /** Whether the store may hold an earlier value, which this one ends. */
  readonly replaces: boolean
}

interface Held {
  readonly kind: string
  readonly key: string
  value: unknown
  position: number
  mayBeStored: boolean
}

/**
 * Writes the records of some log entries within one transaction. Entries change the same few records again and
 * again, so each is read once, and stored once for each block.
 */
export class RecordBatch<R> implements RecordWriter<R> {
  readonly #stored: Records<R>
  readonly #store: (height: number, change: RecordChange) => void
  readonly #held: Map<string, Held> = new Map()
  readonly #changed: Set<Held> = new Set()
  #height = 0
  #writes: number

  /** `writes` counts all earlier ones. Their numbers fix the order of `canonicalList`. */
  constructor(stored: Records<R>, store: (height: number, change: RecordChange) => void, writes: number) {
    this.#stored = stored
    this.#store = store
    this.#writes = writes
  }

  at(height: number): this {
    if (height !== this.#height) this.flush()
    this.#height = height
    return this
  }

  /** Returns how many writes there have been in all. */
  flush(): number {
    for (const held of this.#changed) {
      const { kind, key, value, position, mayBeStored: replaces } = held
      const text = value === undefined ? undefined : canonicalJson(value)
      this.#store(this.#height, { kind, key, position, text, replaces })
      held.mayBeStored = value !== undefined
    }
    this.#changed.clear()
    return this.#writes
  }

  get<K extends keyof R & string>(kind: K, key: string): R[K] | undefined {
    return (this.#held.get(`${kind} ${key}`) ?? this.#read(kind, key)).value as R[K] | undefined
  }

  list: Records<R>['list'] = (kind, range) => {
    this.flush()
    return this.#stored.list(kind, range)
  }

  canonicalList(kind: keyof R & string): Iterable<string> {
    this.flush()
    return this.#stored.canonicalList(kind)
  }

  put<K extends keyof R & string>(kind: K, key: string, value: R[K] | undefined): void {
    const held = this.#held.get(`${kind} ${key}`) ?? this.#hold(kind, key, undefined, true)
    held.value = value
    held.position = this.#writes++
    this.#changed.add(held)
  }

  delete(kind: keyof R & string, key: string): void {
    this.put(kind, key, undefined)
  }

  #read(kind: keyof R & string, key: string): Held {
    const value = this.#stored.get(kind, key)
    return this.#hold(kind, key, value, value !== undefined)
  }

  #hold(kind: string, key: string, value: unknown, mayBeStored: boolean): Held {
    const held = { kind, key, value, position: 0, mayBeStored }
    this.#held.set(`${kind} ${key}`, held)
    return held
  }
}
