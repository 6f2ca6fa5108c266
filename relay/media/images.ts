import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { identifyFile } from '../../protocol/objects/images.ts'
import { type Clock, day } from '../../protocol/time.ts'
import type { Sql } from '../database/statements.ts'
import { createRateLimit, type RateLimit } from '../http/rate-limit.ts'
import type { Community } from '../watcher/communities.ts'

export interface ImageFile {
  readonly type: string
  readonly bytes: Buffer<ArrayBuffer>
}

const unusedMs: number = 7 * day * 1000

/** Pictures and PDFs by their hash. They lie in the database, so that a host's backup is one file. */
export class Images {
  readonly #sql: Sql
  readonly #now: Clock
  readonly #limit: RateLimit

  constructor(sql: Sql, now: Clock) {
    this.#sql = sql
    this.#now = now
    this.#limit = createRateLimit(limits.uploadedBytes, day, now)
  }

  add(
    bytes: Uint8Array,
    { expected, chargeTo }: { expected?: string; chargeTo?: Did },
  ): ReturnType<typeof identifyFile> {
    const { hash, mediaType } = identifyFile(bytes)
    if (expected !== undefined && hash !== expected) {
      throw new ForaError('untrustworthy', 'wrong_image', `The file given as image ${expected} has another hash.`)
    }
    this.#sql.transaction(() => {
      if (this.#sql.run('UPDATE images SET unused_since = NULL WHERE hash = ?', hash) > 0) return
      if (chargeTo !== undefined) this.#limit(chargeTo, bytes.length)
      // What was erased while it was on its way from a peer.
      if (expected !== undefined && !this.#sql.value('SELECT 1 FROM image_uses WHERE hash = ?', hash)) return
      this.#sql.run('INSERT INTO images VALUES (?, ?, NULL, ?)', hash, mediaType, bytes)
      this.#sql.run('UPDATE image_uses SET held = 1 WHERE hash = ?', hash)
    })
    return { hash, mediaType }
  }

  /** Only while a shown post or profile names it, so moderation covers images and a host is no one's file store. */
  shown(hash: string): ImageFile | undefined {
    return this.#find(hash, 'shown')
  }

  /** For a member's export, whether or not their post is shown. */
  ownedBy(member: Did, hash: string): ImageFile | undefined {
    return this.#find(hash, 'author IN (SELECT id FROM authors WHERE name = ?)', member)
  }

  /** In the order of hashes. */
  nextMissing(community: Community, after: string): { hash: string; author: Did } | undefined {
    return this.#sql.get(
      `SELECT hash, name AS author FROM image_uses INDEXED BY missing_images JOIN authors ON id = author
       WHERE image_uses.community = ? AND shown AND NOT held AND hash > ? ORDER BY hash LIMIT 1`,
      ...[community.id, after],
    )
  }

  /** Erases uploads that nothing has come to name in a week. */
  sweep(): void {
    const isUsed = 'EXISTS (SELECT 1 FROM image_uses WHERE hash = images.hash)'
    this.#sql.transaction(() => {
      this.#sql.run(`UPDATE images SET unused_since = NULL WHERE unused_since NOT NULL AND ${isUsed}`)
      this.#sql.run(`UPDATE images SET unused_since = ? WHERE unused_since IS NULL AND NOT ${isUsed}`, this.#now())
      this.#sql.run('DELETE FROM images WHERE unused_since < ?', this.#now() - unusedMs)
    })
  }

  #find(hash: string, use: string, ...values: unknown[]): ImageFile | undefined {
    const isUsed = `EXISTS (SELECT 1 FROM image_uses WHERE hash = images.hash AND ${use})`
    return this.#sql.get(`SELECT type, bytes FROM images WHERE hash = ? AND ${isUsed}`, hash, ...values)
  }
}
