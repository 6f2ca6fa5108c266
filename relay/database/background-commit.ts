import { open } from 'node:fs/promises'
import type { Database } from './open.ts'

/**
 * A transaction that waits for the disk on the thread pool, where SQLite would wait on the event loop. Others see its
 * effects at once, so it is for background work that no answer to a request relies on.
 */
export async function commitInBackground<Result>(db: Database, transaction: () => Result): Promise<Result> {
  const changes = (): unknown => db.prepare('SELECT total_changes()').pluck().get()
  const [before, usual] = [changes(), db.pragma('synchronous', { simple: true })]
  let result: Result
  db.pragma('synchronous = NORMAL')
  try {
    result = transaction()
  } finally {
    db.pragma(`synchronous = ${usual}`)
  }
  if (db.memory || changes() === before) return result
  // SQLite holds no lock on this file, so closing it here drops none.
  const log = await open(`${db.name}-wal`, 'r+')
  await log.datasync().finally(() => log.close())
  return result
}
