// What this host's operator refuses to carry, whatever the community says.
import type { Sql } from '../database/statements.ts'

export interface Takedown {
  /** A post's id, or a file's hash. */
  readonly target: string
  readonly reason: string
  readonly time: number
}

/** Undefined for what has not been taken down. */
export function takedownOf(sql: Sql, target: string): Takedown | undefined {
  return sql.get('SELECT target, reason, time FROM takedowns WHERE target = ?', target)
}
