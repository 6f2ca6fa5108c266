import { hash } from 'node:crypto'
import { restoreObject, type SignedObject } from '../../../protocol/objects/signed-object.ts'
import { subjectOf } from '../../../protocol/objects/visibility.ts'
import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'

/** An object's id, then 8 hex digits that stand for its key: one member of the set that hosts replicate. */
export type Position = string

export interface StoredObject extends SignedObject {
  /** Its number in this host's order of arrival. */
  readonly seq: number
}

export interface ObjectRow {
  readonly seq: number
  readonly position: Position
  readonly activity: string
}

export function positionOf({ id, key }: SignedObject): Position {
  return id + hash('sha256', key).slice(0, 8)
}

const columns = 'SELECT seq, position, activity FROM objects'

/** The signed objects that a host holds. None is ever changed or dropped. */
export class Objects {
  readonly #sql: Sql

  constructor(sql: Sql) {
    this.#sql = sql
  }

  add(community: Community, author: number, object: SignedObject, position: Position): StoredObject {
    const seq = this.#sql.insert(
      'INSERT INTO objects (community, position, author, subject, activity) VALUES (?, ?, ?, ?, ?)',
      community.id,
      position,
      author,
      subjectOf(object),
      JSON.stringify(object.activity),
    )
    return Object.assign(object, { seq })
  }

  has(community: Community, position: Position): boolean {
    return this.#sql.value('SELECT 1 FROM objects WHERE community = ? AND position = ?', community.id, position) === 1
  }

  rowAt(community: Community, position: Position): ObjectRow | undefined {
    return this.#sql.get(`${columns} WHERE community = ? AND position = ?`, community.id, position)
  }

  get(seq: number): StoredObject {
    return restore(this.#sql.get(`${columns} WHERE seq = ?`, seq) as ObjectRow)
  }

  /** All that an author has said about a subject. One that is at hand is not read again. */
  about(author: number, subject: string, atHand?: StoredObject): StoredObject[] {
    return this.#sql
      .values<number>('SELECT seq FROM objects WHERE author = ? AND subject = ?', author, subject)
      .map((seq) => (seq === atHand?.seq ? atHand : this.get(seq)))
  }

  /** The subjects of an author's objects, in order, from the first that is not before `from`. */
  subjects(author: number, from: string, limit: number): string[] {
    const text = 'SELECT DISTINCT subject FROM objects WHERE author = ? AND subject >= ? ORDER BY subject LIMIT ?'
    return this.#sql.values(text, author, from, limit)
  }

  /** An author's objects, past the one numbered `after`. */
  byAuthor(author: number, after: number, limit: number): ObjectRow[] {
    const subject = this.#sql.value('SELECT subject FROM objects WHERE seq = ?', after) ?? ''
    const text = `${columns} WHERE author = ? AND (subject, seq) > (?, ?) ORDER BY subject, seq LIMIT ?`
    return this.#sql.all(text, author, subject, after, limit)
  }
}

export function restore({ seq, position, activity }: ObjectRow): StoredObject {
  return Object.assign(restoreObject(position.slice(0, 64), JSON.parse(activity)), { seq })
}
