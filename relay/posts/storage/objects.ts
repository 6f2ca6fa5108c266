import { hash } from 'node:crypto'
import type { Activity } from '../../../protocol/objects/activity-schema.ts'
import { isTombstone, restoreObject, type SignedObject } from '../../../protocol/objects/signed-object.ts'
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

/** What is left of an erased object. */
export interface ErasureRow {
  readonly seq: number
  readonly position: Position
  readonly isPost: number
  readonly vouched: number
  readonly final: number
}

export function positionOf({ id, key }: SignedObject): Position {
  return id + hash('sha256', key).slice(0, 8)
}

const withErasures = 'objects LEFT JOIN erasures ON object = seq'
/** An erased post reads as its tombstone, and any other erased object not at all. */
const readable = `SELECT seq, position, iif(object IS NULL, activity, tombstone) AS activity FROM ${withErasures}
  WHERE (object IS NULL OR tombstone IS NOT NULL) AND`

/** Picks from `objects` the set that hosts compare: whole objects, and the tombstones that are here to stay. */
export const isReplicated =
  'NOT EXISTS (SELECT 1 FROM erasures WHERE object = seq AND (tombstone IS NULL OR NOT final))'

/** The signed objects that a host holds, and the places of those that it has erased. */
export class Objects {
  readonly #sql: Sql
  readonly #listeners: Set<(community: number, position: Position) => void> = new Set()

  constructor(sql: Sql) {
    this.#sql = sql
  }

  /** Tells of each position that may have left the replicated set, or come back to it. */
  onErasure(listener: (community: number, position: Position) => void): void {
    this.#listeners.add(listener)
  }

  /** It takes the place of what was erased there. `vouched` is for a tombstone from a source that the host trusts. */
  add(community: Community, author: number, object: SignedObject, position: Position, vouched = true): StoredObject {
    const [activity, isWhole] = [JSON.stringify(object.activity), !isTombstone(object)]
    const find = 'SELECT seq FROM objects WHERE community = ? AND position = ?'
    const known = this.#sql.value<number>(find, community.id, position)
    const seq =
      known ??
      this.#sql.insert(
        'INSERT INTO objects (community, position, author, subject, activity) VALUES (?, ?, ?, ?, ?)',
        ...[community.id, position, author, subjectOf(object), isWhole ? activity : ''],
      )
    if (!isWhole) this.#sql.run('REPLACE INTO erasures VALUES (?, ?, ?, 0)', seq, activity, Number(vouched))
    else if (known !== undefined) {
      this.#sql.run('UPDATE objects SET activity = ? WHERE seq = ?', activity, seq)
      this.#sql.run('DELETE FROM erasures WHERE object = ?', seq)
    }
    if (known !== undefined) this.#changed(community, position)
    return Object.assign(object, { seq })
  }

  /**
   * Overwrites an object with as many spaces. A row that shrank or went would make SQLite move its neighbours, and a
   * move can leave a copy behind that no later erasure reaches.
   */
  erase(community: Community, object: StoredObject, tombstone: Activity | undefined): void {
    this.#sql.run("UPDATE objects SET activity = format('%*s', octet_length(activity), '') WHERE seq = ?", object.seq)
    this.#sql.run('REPLACE INTO erasures VALUES (?, ?, 1, 1)', object.seq, tombstone ? JSON.stringify(tombstone) : null)
    this.#changed(community, positionOf(object))
  }

  erasuresAbout(author: number, subject: string): ErasureRow[] {
    return this.#sql.all(
      `SELECT seq, position, tombstone IS NOT NULL AS isPost, vouched, final
       FROM objects CROSS JOIN erasures ON object = seq WHERE author = ? AND subject = ?`,
      ...[author, subject],
    )
  }

  /** An erasure that is not final has lost its cause, or not met it yet: the object is welcome back. */
  setFinal(community: Community, { seq, position, final }: ErasureRow, isFinal: boolean): void {
    if (final === Number(isFinal)) return
    this.#sql.run('UPDATE erasures SET final = ? WHERE object = ?', Number(isFinal), seq)
    this.#changed(community, position)
  }

  /** Whether the host needs nothing more at a position. */
  has(community: Community, position: Position): boolean {
    const text = `SELECT coalesce(final, 1) FROM ${withErasures} WHERE community = ? AND position = ?`
    return this.#sql.value(text, community.id, position) === 1
  }

  /** Whether a tombstone would tell the host nothing that it can believe more. */
  hasBetter(community: Community, position: Position, vouched: boolean): boolean {
    const text = `SELECT coalesce(vouched, 1) FROM ${withErasures} WHERE community = ? AND position = ?`
    return (this.#sql.value<number>(text, community.id, position) ?? -1) >= Number(vouched)
  }

  rowAt(community: Community, position: Position): ObjectRow | undefined {
    return this.#sql.get(`${readable} community = ? AND position = ?`, community.id, position)
  }

  get(seq: number): StoredObject {
    return restore(this.#sql.get(`${readable} seq = ?`, seq) as ObjectRow)
  }

  /** All that an author has said about a subject. One that is at hand is not read again. */
  about(author: number, subject: string, atHand?: StoredObject): StoredObject[] {
    return this.#sql
      .values<number>('SELECT seq FROM objects WHERE author = ? AND subject = ?', author, subject)
      .flatMap((seq) => {
        if (seq === atHand?.seq) return atHand
        const row = this.#sql.get<ObjectRow>(`${readable} seq = ?`, seq)
        return row === undefined ? [] : restore(row)
      })
  }

  /** The subjects of an author's objects, in order, from the first that is not before `from`. */
  subjects(author: number, from: string, limit: number): string[] {
    const text = 'SELECT DISTINCT subject FROM objects WHERE author = ? AND subject >= ? ORDER BY subject LIMIT ?'
    return this.#sql.values(text, author, from, limit)
  }

  /** An author's objects, past the one numbered `after`. An erased one has its tombstone, or no activity. */
  byAuthor(
    author: number,
    after: number,
    limit: number,
  ): (Omit<ObjectRow, 'activity'> & { activity: string | null })[] {
    const subject = this.#sql.value('SELECT subject FROM objects WHERE seq = ?', after) ?? ''
    return this.#sql.all(
      `SELECT seq, position, iif(object IS NULL, activity, tombstone) AS activity FROM ${withErasures}
       WHERE author = ? AND (subject, seq) > (?, ?) ORDER BY subject, seq LIMIT ?`,
      ...[author, subject, after, limit],
    )
  }

  #changed(community: Community, position: Position): void {
    for (const listener of this.#listeners) listener(community.id, position)
  }
}

export function restore({ seq, position, activity }: ObjectRow): StoredObject {
  return Object.assign(restoreObject(position.slice(0, 64), JSON.parse(activity)), { seq })
}
