import { hash } from 'node:crypto'
import { type Clock, hour, instantOf } from '../../../protocol/time.ts'
import type { Sql } from '../../database/statements.ts'

/** Longer than a signature lasts, so that no request can be replayed. A later duplicate only repeats its effect. */
const keptFor = 6 * hour

/** `done` is about an activity's bytes, because some servers reuse an id for each edit. The others are about an id. */
type Fact = 'done' | 'withdrawn' | 'told'

/** Makes duplicates harmless, and a Delete or Undo that overtakes what it takes back. */
export class SeenActivities {
  readonly #sql: Sql
  readonly #now: Clock

  constructor(sql: Sql, now: Clock) {
    this.#sql = sql
    this.#now = now
  }

  has(fact: Fact, actor: string, about: string): boolean {
    return this.#sql.value('SELECT 1 FROM inbox_memory WHERE hash = ?', keyOf(fact, actor, about)) === 1
  }

  /** Says whether it is new. */
  add(fact: Fact, actor: string, about: string): boolean {
    const key = keyOf(fact, actor, about)
    return this.#sql.run('INSERT OR IGNORE INTO inbox_memory VALUES (?, ?)', key, instantOf(this.#now())) > 0
  }

  remove(fact: Fact, actor: string, about: string): void {
    this.#sql.run('DELETE FROM inbox_memory WHERE hash = ?', keyOf(fact, actor, about))
  }

  forgetOld(): void {
    this.#sql.run('DELETE FROM inbox_memory WHERE at < ?', instantOf(this.#now()) - keptFor)
  }
}

function keyOf(fact: Fact, actor: string, about: string): Buffer {
  return hash('sha256', `${fact} ${actor} ${about}`, 'buffer').subarray(0, 16)
}
