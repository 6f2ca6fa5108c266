import type { Sql } from '../database/statements.ts'

export interface ImageUse {
  readonly community: number
  readonly author: number
  /** A post's id, or empty for the author's profile. */
  readonly subject: string
  readonly hashes: readonly string[]
  readonly shown: boolean
}

/** Replaces the images that a post or profile names. Only shown ones are served, and sought from peers. */
export function recordImages(sql: Sql, { community, author, subject, hashes, shown }: ImageUse): void {
  sql.run('DELETE FROM image_uses WHERE author = ? AND subject = ?', author, subject)
  for (const hash of new Set(hashes)) {
    sql.run(
      'INSERT INTO image_uses VALUES (?, ?, ?, ?, ?, EXISTS (SELECT 1 FROM images WHERE hash = ?))',
      ...[author, subject, hash, community, Number(shown), hash],
    )
  }
}
