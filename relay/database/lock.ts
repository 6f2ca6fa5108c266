import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { ForaError } from '../../protocol/errors.ts'

/**
 * Keeps a second process out of a directory, and returns the way to let it in again.
 * SQLite's file lock is the system's own, so it ends with its process and is never left stale.
 */
export function lockDirectory(dir: string): () => void {
  mkdirSync(dir, { recursive: true, mode: 0o700 })
  const lock = new Sqlite(join(dir, 'lock'), { timeout: 0 })
  try {
    lock.pragma('journal_mode = MEMORY')
    lock.exec('BEGIN EXCLUSIVE')
  } catch (error) {
    lock.close()
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error
    throw new ForaError(
      'conflict',
      'directory_in_use',
      `Fora is already running in ${dir}. Stop it, or use another --dir.`,
    )
  }
  return () => lock.close()
}
