import { canonicalJson } from '../../../protocol/canonical.ts'
import type { Did } from '../../../protocol/did.ts'
import type { SigningKeys } from '../../../protocol/objects/facts.ts'
import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'

/** Someone on another server. */
export interface Guest {
  /** The actor's id. */
  readonly id: string
  /** `bob@social.example` */
  readonly handle: string
  readonly name?: string
  /** The address of their picture, on their own server. */
  readonly icon?: string
  /** By their own server. */
  readonly suspended?: boolean
}

/** Stands for the author of a post that others have answered, and that the host could not get. */
export const unknownGuest: Guest = { id: 'about:blank', handle: 'unknown' }

export interface AuthorRow {
  readonly id: number
  readonly community: number
  readonly name: string
  /** A `Guest` as JSON, or null for a member. */
  readonly guest: string | null
  readonly stale: number
}

/** Those whose objects a host holds, and what it last learnt of members' keys. */
export class Authors {
  readonly #sql: Sql
  #keyChanges = 0

  constructor(sql: Sql) {
    this.#sql = sql
  }

  /** Rises whenever some member's keys change. */
  get keyChanges(): number {
    return this.#keyChanges
  }

  get(id: number): AuthorRow {
    return this.#sql.get('SELECT * FROM authors WHERE id = ?', id) as AuthorRow
  }

  find(community: Community, name: string): number | undefined {
    return this.#sql.value('SELECT id FROM authors WHERE name = ? AND community = ?', name, community.id)
  }

  member(community: Community, did: Did): number {
    return (
      this.find(community, did) ??
      this.#sql.insert('INSERT INTO authors (community, name) VALUES (?, ?)', community.id, did)
    )
  }

  guest(community: Community, { id, handle, name, icon, suspended }: Guest): number {
    const guest = JSON.stringify({ id, handle, name, icon, suspended })
    const unchanged = 'SELECT id FROM authors WHERE name = ? AND community = ? AND guest = ?'
    return (this.#sql.value(unchanged, id, community.id, guest) ??
      this.#sql.value(
        'INSERT INTO authors (community, name, guest) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET guest = excluded.guest RETURNING id',
        community.id,
        id,
        guest,
      )) as number
  }

  /** As they were last seen, which their posts may not have been since. */
  guestAt(id: number): Guest {
    return JSON.parse(this.get(id).guest as string)
  }

  keysOf(did: Did): SigningKeys | undefined {
    const keys = this.#sql.value<string>('SELECT keys FROM signing_keys WHERE did = ?', did)
    return keys === undefined ? undefined : JSON.parse(keys)
  }

  /** Says whether they differ from those known before. */
  learnKeys(did: Did, keys: SigningKeys): boolean {
    const text = canonicalJson(keys)
    if (this.#sql.value('SELECT keys FROM signing_keys WHERE did = ?', did) === text) return false
    this.#sql.transaction(() => {
      this.#sql.run('REPLACE INTO signing_keys VALUES (?, ?)', did, text)
      this.#sql.run('UPDATE authors SET stale = stale + 1 WHERE name = ?', did)
    })
    this.#keyChanges++
    return true
  }

  withKeys(): Did[] {
    return this.#sql.values('SELECT did FROM signing_keys')
  }

  markStale(community: Community, who: 'members' | 'guests' | { readonly name: string }): void {
    const update = 'UPDATE authors SET stale = stale + 1 WHERE community = ? AND'
    if (typeof who === 'object') this.#sql.run(`${update} name = ?`, community.id, who.name)
    else this.#sql.run(`${update} guest IS ${who === 'guests' ? 'NOT' : ''} NULL`, community.id)
  }

  nextStale(community: Community): AuthorRow | undefined {
    return this.#sql.get('SELECT * FROM authors WHERE community = ? AND stale > 0 LIMIT 1', community.id)
  }

  /** A reason that arose after `author` was read leaves them stale. */
  markJudged(author: AuthorRow): void {
    this.#sql.run('UPDATE authors SET stale = stale - ? WHERE id = ?', author.stale, author.id)
  }
}
