import { accessSync, constants, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { ForaError, messageOf } from '../../protocol/errors.ts'

/**
 * Keeps a second process out of a directory, and returns the way to let it in again.
 * SQLite's file lock is the system's own, so it ends with its process and is never left stale.
 */
export function lockDirectory(dir: string): () => void {
  try {
    mkdirSync(dir, { recursive: true, mode: 0o700 })
    accessSync(dir, constants.W_OK)
  } catch (error) {
    const message = `Cannot write in the directory ${dir} (${messageOf(error)}). Check its owner, or use another --dir.`
    throw new ForaError('invalid', 'bad_directory', message)
  }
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
