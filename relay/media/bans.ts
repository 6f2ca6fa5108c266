// The files of removed posts, which may not be posted again.
import { ForaError } from '../../protocol/errors.ts'
import type { Sql } from '../database/statements.ts'

export interface RemovedPost {
  readonly community: number
  readonly post: string
}

/** `since` is the time of the removal, in milliseconds. */
export function banFiles(sql: Sql, removed: RemovedPost & { readonly since: number }, hashes: readonly string[]): void {
  const { community, post, since } = removed
  for (const hash of hashes)
    sql.run('INSERT OR IGNORE INTO banned_files VALUES (?, ?, ?, ?)', community, post, hash, since)
}

export function bannedFilesOf(sql: Sql, { community, post }: RemovedPost): string[] {
  return sql.values('SELECT hash FROM banned_files WHERE community = ? AND post = ?', community, post)
}

export function unbanFiles(sql: Sql, { community, post }: RemovedPost): void {
  sql.run('DELETE FROM banned_files WHERE community = ? AND post = ?', community, post)
}

/**
 * Whether something written at a time may not show a file. What is older than the removal keeps it, or a spammer could
 * take anyone's picture down by repeating it.
 */
export function isFileBanned(sql: Sql, community: number, hash: string, written = Number.MAX_SAFE_INTEGER): boolean {
  const banned = 'SELECT 1 FROM banned_files WHERE hash = ? AND community = ? AND since + 1000 <= ?'
  return sql.value(`${banned} UNION ALL SELECT 1 FROM takedowns WHERE target = ?`, hash, community, written, hash) === 1
}

export function bannedFile(): ForaError {
  return new ForaError('forbidden', 'file_removed', 'That file was removed here before, and cannot be posted again.')
}
