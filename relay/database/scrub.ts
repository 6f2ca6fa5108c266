import type { Database } from './open.ts'
import { withPragmas } from './pragmas.ts'

/**
 * Carries what was overwritten from the write-ahead log into the database, and empties the log, which still holds the
 * earlier pages. False if a reader, such as a backup, is in the way; it never waits for one.
 */
export function scrub(db: Database): boolean {
  return withPragmas(db, { busy_timeout: 0 }, () => db.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0)
}
