import type { Sql } from '../database/statements.ts'

export interface ImageUse {
  readonly community: number
  readonly author: number
  /** A post's id, or empty for the author's profile. */
  readonly subject: string
  /** Each file's hash, and whether it is shown. */
  readonly files: ReadonlyMap<string, boolean>
}

/**
 * Replaces the files that a post or profile names, and erases those that nothing names any more. Only shown ones are
 * served, and sought from peers.
 */
export function recordImages(sql: Sql, { community, author, subject, files }: ImageUse): void {
  const slot = 'FROM image_uses WHERE author = ? AND subject = ?'
  const before = sql.values<string>(`SELECT hash ${slot}`, author, subject)
  if (before.length > 0) sql.run(`DELETE ${slot}`, author, subject)
  for (const [hash, shown] of files) {
    sql.run(
      'INSERT INTO image_uses VALUES (?, ?, ?, ?, ?, EXISTS (SELECT 1 FROM images WHERE hash = ?))',
      ...[author, subject, hash, community, Number(shown), hash],
    )
  }
  eraseUnnamed(sql, before)
}

/** Erases those of some files that no post or profile names. Says whether there was one. */
export function eraseUnnamed(sql: Sql, hashes: readonly string[]): boolean {
  const erase = 'DELETE FROM images WHERE hash = ? AND NOT EXISTS (SELECT 1 FROM image_uses WHERE hash = ?)'
  return hashes.filter((hash) => sql.run(erase, hash, hash) > 0).length > 0
}

export function namesFile(sql: Sql, author: number | undefined, subject: string, hash: string): boolean {
  const text = 'SELECT 1 FROM image_uses WHERE author = ? AND subject = ? AND hash = ?'
  return sql.value(text, author ?? null, subject, hash) === 1
}

/** Whatever names it. */
export function eraseFile(sql: Sql, hash: string): void {
  sql.run('DELETE FROM images WHERE hash = ?', hash)
  sql.run('DELETE FROM image_uses WHERE hash = ?', hash)
}
