import type { Did } from '../../../protocol/did.ts'
import type { Sql } from '../../database/statements.ts'

export interface Parcel {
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
  readonly parcel: number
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
export class Parcels {
  readonly #sql: Sql
  #finished: Delivery[] = []
  readonly #pauses: Map<string, Pause | undefined> = new Map()

  constructor(sql: Sql) {
    this.#sql = sql
  }

  add({ community, subject, queued, activity }: Parcel, { inboxes = [], actors = [] }: Recipients): void {
    const sql = this.#sql
    sql.transaction(() => {
      const id = sql.insert('INSERT INTO parcels VALUES (NULL, ?, ?, ?, ?)', community, subject, queued, activity)
      const insert = 'INSERT OR IGNORE INTO deliveries SELECT value, ?, ? FROM json_each(?)'
      sql.run(insert, id, 0, JSON.stringify(inboxes))
      sql.run(insert, id, 1, JSON.stringify(actors))
    })
  }

  /** Says whether there was anything. */
  withdraw(subject: string): boolean {
    return this.#sql.run('DELETE FROM parcels WHERE subject = ?', subject) > 0
  }

  activityOf(parcel: number): string | undefined {
    return this.#sql.value('SELECT activity FROM parcels WHERE id = ?', parcel)
  }

  waitingFor(address: string, after: number, limit: number): Delivery[] {
    return this.#sql.all(
      `SELECT address, parcel, is_actor AS isActor, community, queued FROM deliveries JOIN parcels ON id = parcel
       WHERE address = ? AND parcel > ? ORDER BY parcel LIMIT ?`,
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
      for (const { address, parcel } of this.#finished) {
        sql.run('DELETE FROM deliveries WHERE address = ? AND parcel = ?', address, parcel)
      }
      for (const id of new Set(this.#finished.map(({ parcel }) => parcel))) {
        sql.run('DELETE FROM parcels WHERE id = ? AND NOT EXISTS (SELECT 1 FROM deliveries WHERE parcel = id)', id)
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
