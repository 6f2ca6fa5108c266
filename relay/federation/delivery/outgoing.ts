import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'
import { activityUrl } from '../activities/ids.ts'
import { type Activity, type Published, withContext } from '../serving/json-ld.ts'
import type { DeliveryQueue } from './queue.ts'
import type { Recipients } from './store.ts'

/** The way out for every activity. */
export class Outgoing {
  readonly #sql: Sql
  readonly #queue: DeliveryQueue

  constructor(sql: Sql, queue: DeliveryQueue) {
    this.#sql = sql
    this.#queue = queue
  }

  /** `subject` names what it is about, for `withdraw`. */
  send(community: Community, activity: Activity, to: Recipients, subject: string): void {
    if (!to.inboxes?.length && !to.actors?.length) return
    const prefix = activityUrl(community, '')
    for (let part = activity; part?.id?.startsWith(prefix); part = part.object as Activity) this.serve(part, subject)
    this.queue(community, withContext(activity), to, subject)
  }

  /** Delivers a whole document as it is, and does not answer for its id: a guest's activity, or a private one. */
  queue(community: Community, document: unknown, to: Recipients, subject: string): void {
    this.#queue.add({ community: community.did, subject, activity: JSON.stringify(document) }, to)
  }

  /** Answers for an id from `newActivityId`, until the subject is withdrawn or forgotten. */
  serve(object: Published, subject: string): void {
    this.#sql.run('INSERT OR IGNORE INTO activities VALUES (?, ?, ?)', object.id, subject, JSON.stringify(object))
  }

  /** Erases all that was said about a subject, and stops what has not gone out yet. */
  withdraw(subject: string): void {
    this.forget(subject)
    this.#queue.withdraw(subject)
  }

  /** Leaves what has not gone out yet. */
  forget(subject: string): void {
    this.#sql.run('DELETE FROM activities WHERE subject = ?', subject)
  }

  /** The addresses that have not had a post yet. The ids of the activities that bring it start with its own. */
  stillAwaiting(post: string): string[] {
    return this.#sql.values(
      `SELECT DISTINCT address FROM queued_activities JOIN deliveries ON item = id
       WHERE subject = ? AND instr(activity ->> 'id', subject) = 1`,
      post,
    )
  }

  subjectsStarting(start: string): string[] {
    return this.#sql.values(
      'SELECT DISTINCT subject FROM activities WHERE subject >= ? AND subject < ?',
      start,
      `${start}\u{10ffff}`,
    )
  }

  tryNow(inbox: string): void {
    this.#queue.tryNow(inbox)
  }

  find(id: string): Activity | undefined {
    const json = this.#sql.value<string>('SELECT activity FROM activities WHERE id = ?', id)
    return json === undefined ? undefined : JSON.parse(json)
  }

  /** The latest activity of a type that was sent about a subject, for an Undo to repeat. */
  latest(subject: string, type: string, actor: string): Activity | undefined {
    const json = this.#sql.value<string>(
      `SELECT activity FROM activities WHERE subject = ? AND activity ->> 'type' = ? AND activity ->> 'actor' = ?
       ORDER BY rowid DESC LIMIT 1`,
      ...[subject, type, actor],
    )
    return json === undefined ? undefined : JSON.parse(json)
  }
}
