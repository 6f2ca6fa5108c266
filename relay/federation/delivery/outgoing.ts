import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'
import { activityUrl } from '../activities/ids.ts'
import { type Activity, withContext } from '../serving/json-ld.ts'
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
    for (let part = activity; part?.id?.startsWith(prefix); part = part.object as Activity) {
      this.#sql.run('INSERT OR IGNORE INTO activities VALUES (?, ?, ?)', part.id, subject, JSON.stringify(part))
    }
    this.#queue.add({ community: community.did, subject, activity: JSON.stringify(withContext(activity)) }, to)
  }

  /** Erases all that was said about a subject, and stops what has not gone out yet. */
  withdraw(subject: string): void {
    this.#sql.run('DELETE FROM activities WHERE subject = ?', subject)
    this.#queue.withdraw(subject)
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
