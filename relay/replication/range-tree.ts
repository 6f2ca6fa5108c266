import { hash } from 'node:crypto'
import { setImmediate } from 'node:timers/promises'
import type { Sql } from '../database/statements.ts'
import { isReplicated, type Position } from '../posts/storage/objects.ts'
import { leafSize, listSize, type RangeQuestion, type Ranges } from './wire.ts'

interface Summary {
  readonly count: number
  /** Empty for an empty range. */
  readonly fingerprint: string
}

export const digits: readonly string[] = [...'0123456789abcdef']

/** Longer prefixes than this are shared only by the posts of one millisecond. */
const longestCached = 14
/** Past this many new objects, starting afresh is cheaper than finding what they touch. */
const mostInvalidated = 20_000

/**
 * A Merkle tree over a community's positions, branching on each hex digit. Positions start with a date, so new objects
 * share a few branches. Only inner nodes are remembered, about one for every fifty objects.
 */
export class RangeTree {
  readonly #sql: Sql
  readonly #community: number
  readonly #inner: Map<string, Summary> = new Map()
  #seen = 0
  #warming: Promise<void> | undefined

  constructor(sql: Sql, community: number) {
    this.#sql = sql
    this.#community = community
  }

  /** Computes what is not remembered in small steps, so that a large set does not hold up requests. */
  warm(): Promise<void> {
    this.#forgetChanged()
    let pauseAt = performance.now() + 20
    const visit = async (prefix: string): Promise<void> => {
      if (this.#inner.has(prefix) || this.positions(prefix, listSize + 1).length <= listSize) return
      for (const digit of digits) await visit(prefix + digit)
      this.#summary(prefix)
      if (performance.now() < pauseAt) return
      await setImmediate()
      pauseAt = performance.now() + 20
    }
    this.#warming ??= visit('').finally(() => {
      this.#warming = undefined
    })
    return this.#warming
  }

  summary(prefix: string): Summary {
    this.#forgetChanged()
    return this.#summary(prefix)
  }

  positions(prefix: string, limit: number): Position[] {
    return this.#sql.values(
      `SELECT position FROM objects WHERE community = ? AND position >= ? AND position < ? AND ${isReplicated}
       ORDER BY position LIMIT ?`,
      ...[this.#community, prefix, `${prefix}g`, limit],
    )
  }

  /** The set has changed at a position. */
  forget(position: Position): void {
    for (let length = 0; length <= longestCached; length++) this.#inner.delete(position.slice(0, length))
  }

  question(prefix: string): RangeQuestion {
    return { prefix, fingerprint: this.summary(prefix).fingerprint || undefined }
  }

  answer(questions: readonly RangeQuestion[]): Ranges {
    const total = this.summary('').count
    const ranges = questions.map(({ prefix, fingerprint = '' }) => {
      const own = this.#summary(prefix)
      if (own.fingerprint === fingerprint) return null
      if (own.count <= (fingerprint === '' ? listSize : leafSize))
        return { positions: this.positions(prefix, listSize) }
      return { parts: digits.map((digit) => this.#summary(prefix + digit).fingerprint) }
    })
    return { total, ranges }
  }

  #summary(prefix: string): Summary {
    const known = this.#inner.get(prefix)
    if (known !== undefined) return known
    const positions = this.positions(prefix, leafSize + 1)
    if (positions.length <= leafSize) {
      return { count: positions.length, fingerprint: positions.length === 0 ? '' : fingerprintOf(positions) }
    }
    const parts = digits.map((digit) => this.#summary(prefix + digit))
    const count = parts.reduce((sum, part) => sum + part.count, 0)
    const summary = { count, fingerprint: fingerprintOf(parts.map((part) => part.fingerprint)) }
    if (prefix.length <= longestCached) this.#inner.set(prefix, summary)
    return summary
  }

  /** Apart from erasures, of which `forget` is told, the objects past a cursor are all that has changed. */
  #forgetChanged(): void {
    const last = this.#sql.value<number>('SELECT max(seq) FROM objects') ?? 0
    if (last - this.#seen > mostInvalidated) this.#inner.clear()
    if (last > this.#seen && this.#inner.size > 0) {
      const text = 'SELECT position FROM objects WHERE seq > ? AND +community = ?'
      for (const position of this.#sql.values<Position>(text, this.#seen, this.#community)) this.forget(position)
    }
    this.#seen = last
  }
}

/** 128 bits of a hash. Unlike a sum or an XOR of ids, it cannot be cancelled by chosen objects. */
function fingerprintOf(parts: readonly string[]): string {
  return hash('sha256', parts.join(), 'base64url').slice(0, 22)
}
