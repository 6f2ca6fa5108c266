import type { Did } from '../../../protocol/did.ts'
import type { Sql } from '../../database/statements.ts'

export interface QueuedActivity {
  readonly community: Did
  readonly subject: string
  /** In milliseconds. */
  readonly queued: number
  readonly activity: string
}

export interface Recipients {
  readonly inboxes?: readonly string[]
  readonly actors?: readonly string[]
}

export interface Delivery {
  readonly address: string
  readonly item: number
  readonly isActor: number
  readonly community: Did
  readonly queued: number
}

export interface Pause {
  readonly failures: number
  /** In milliseconds. */
  readonly until: number
}

/** The delivery queue as it is on disk. */
export class DeliveryStore {
  readonly #sql: Sql
  #finished: Delivery[] = []
  readonly #pauses: Map<string, Pause | undefined> = new Map()

  constructor(sql: Sql) {
    this.#sql = sql
  }

  add({ community, subject, queued, activity }: QueuedActivity, { inboxes = [], actors = [] }: Recipients): void {
    const sql = this.#sql
    sql.transaction(() => {
      const id = sql.insert(
        'INSERT INTO queued_activities VALUES (NULL, ?, ?, ?, ?)',
        community,
        subject,
        queued,
        activity,
      )
      const insert = 'INSERT OR IGNORE INTO deliveries SELECT value, ?, ? FROM json_each(?)'
      sql.run(insert, id, 0, JSON.stringify(inboxes))
      sql.run(insert, id, 1, JSON.stringify(actors))
    })
  }

  /** Says whether there was anything. */
  withdraw(subject: string): boolean {
    return this.#sql.run('DELETE FROM queued_activities WHERE subject = ?', subject) > 0
  }

  activityOf(item: number): string | undefined {
    return this.#sql.value('SELECT activity FROM queued_activities WHERE id = ?', item)
  }

  waitingFor(address: string, after: number, limit: number): Delivery[] {
    return this.#sql.all(
      `SELECT address, item, is_actor AS isActor, community, queued FROM deliveries JOIN queued_activities ON id = item
       WHERE address = ? AND item > ? ORDER BY item LIMIT ?`,
      ...[address, after, limit],
    )
  }

  /** Each address that something waits for. */
  addresses(): (Pause & { readonly address: string })[] {
    return this.#sql.all(
      `SELECT address, coalesce(failures, 0) AS failures, coalesce(until, 0) AS until
       FROM (SELECT DISTINCT address FROM deliveries) LEFT JOIN paused_addresses USING (address)`,
    )
  }

  size(): number {
    return this.#sql.value('SELECT count(*) FROM deliveries') ?? 0
  }

  finish(delivery: Delivery): void {
    this.#finished.push(delivery)
  }

  pause(address: string, pause: Pause | undefined): void {
    this.#pauses.set(address, pause)
  }

  /** Writes many outcomes with one sync. A crash before it only repeats some deliveries, under the same ids. */
  flush(): void {
    if (this.#finished.length === 0 && this.#pauses.size === 0) return
    const sql = this.#sql
    sql.transaction(() => {
      for (const { address, item } of this.#finished) {
        sql.run('DELETE FROM deliveries WHERE address = ? AND item = ?', address, item)
      }
      for (const id of new Set(this.#finished.map(({ item }) => item))) {
        sql.run(
          'DELETE FROM queued_activities WHERE id = ? AND NOT EXISTS (SELECT 1 FROM deliveries WHERE item = id)',
          id,
        )
      }
      for (const [address, pause] of this.#pauses) {
        if (pause === undefined) sql.run('DELETE FROM paused_addresses WHERE address = ?', address)
        else sql.run('REPLACE INTO paused_addresses VALUES (?, ?, ?)', address, pause.failures, pause.until)
      }
    })
    this.#finished = []
    this.#pauses.clear()
  }
}
