import type { Database } from './open.ts'

/**
 * Carries what was overwritten from the write-ahead log into the database, and empties the log, which still holds the
 * earlier pages. False if a reader, such as a backup, is in the way; it never waits for one.
 */
export function scrub(db: Database): boolean {
  const patience = db.pragma('busy_timeout', { simple: true })
  db.pragma('busy_timeout = 0')
  try {
    return db.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0
  } finally {
    db.pragma(`busy_timeout = ${patience}`)
  }
}
