import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'

export type PostChangeKind = 'appeared' | 'edited' | 'removed' | 'restored'

export type StandingKind = 'like' | 'follow' | 'report' | 'profile' | 'move' | 'identity'

/** Says what to look at. By the time it is read, the post or statement may have changed again. */
export interface Change {
  readonly seq: number
  readonly kind: PostChangeKind | StandingKind | 'message' | 'held'
  /** A post's id; a message's position; what a follow or an identity statement names; empty for a profile or a move. */
  readonly subject: string
  /** A member's DID or a guest's actor id. */
  readonly author: string
  readonly guest: boolean
  /** The statement no longer holds. */
  readonly undone: boolean
  /** False for history: what was imported, or copied from a peer long after it was written. */
  readonly news: boolean
}

/** Every change to what is shown, in order, for jobs that keep a durable cursor. */
export class Changes {
  readonly #sql: Sql
  readonly #listeners: Set<() => void> = new Set()

  constructor(sql: Sql) {
    this.#sql = sql
  }

  /** Tells whenever a text, shown or not, is replaced or ceases to be shown. */
  onWithdrawal(listener: () => void): void {
    this.#listeners.add(listener)
  }

  noteWithdrawal(): void {
    for (const listener of this.#listeners) listener()
  }

  after(community: Community, seq: number, limit: number): Change[] {
    const rows = this.#sql.all<Change>(
      `SELECT seq, kind, subject, name AS author, guest IS NOT NULL AS guest, undone, news
       FROM post_changes JOIN authors ON authors.id = author
       WHERE post_changes.community = ? AND seq > ? ORDER BY seq LIMIT ?`,
      community.id,
      seq,
      limit,
    )
    return rows.map((row) => ({ ...row, guest: !!row.guest, undone: !!row.undone, news: !!row.news }))
  }

  /** The cursor from which only later changes are read. */
  head(community: Community): number {
    return this.#sql.value('SELECT max(seq) FROM post_changes WHERE community = ?', community.id) ?? 0
  }

  record(
    community: Community,
    kind: Change['kind'],
    subject: string,
    author: number,
    news: boolean,
    undone = false,
  ): void {
    this.#sql.run(
      'INSERT INTO post_changes (community, kind, subject, author, undone, news) VALUES (?, ?, ?, ?, ?, ?)',
      community.id,
      kind,
      subject,
      author,
      Number(undone),
      Number(news),
    )
  }
}
