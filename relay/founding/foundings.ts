import { existsSync } from 'node:fs'
import type { Did } from '../../protocol/did.ts'
import type { Instant } from '../../protocol/time.ts'
import { inspectDatabase } from '../database/backup.ts'
import { type Database, databaseFile } from '../database/open.ts'
import { Sql } from '../database/statements.ts'

export interface Attempt {
  readonly did: Did
  readonly time: Instant
}

/** Beside a host that may be running. None if its database cannot be read, or is from before foundings. */
export function foundedIn(dir: string): Did[] {
  try {
    return existsSync(databaseFile(dir)) ? inspectDatabase(databaseFile(dir), (db) => new Foundings(db).founded()) : []
  } catch {
    return []
  }
}

/** The foundings that this host has paid for, or is about to. */
export class Foundings {
  readonly #sql: Sql

  constructor(db: Database) {
    this.#sql = new Sql(db)
  }

  founded(): Did[] {
    return this.#sql.values('SELECT did FROM foundings WHERE is_done ORDER BY rowid')
  }

  /** Those that may or may not have reached the chain. */
  unconfirmed(): Attempt[] {
    return this.#sql.all('SELECT did, time FROM foundings WHERE NOT is_done')
  }

  find(salt: Buffer): Did | undefined {
    return this.#sql.value('SELECT did FROM foundings WHERE salt = ?', salt)
  }

  countSince(time: Instant): number {
    return this.#sql.value('SELECT count(*) FROM foundings WHERE time > ?', time) ?? 0
  }

  begin(salt: Buffer, { did, time }: Attempt): void {
    this.#sql.run('INSERT OR REPLACE INTO foundings (salt, did, time) VALUES (?, ?, ?)', salt, did, time)
  }

  confirm(did: Did): void {
    this.#sql.run('UPDATE foundings SET is_done = 1 WHERE did = ? AND NOT is_done', did)
  }

  abandon(did: Did): void {
    this.#sql.run('DELETE FROM foundings WHERE did = ? AND NOT is_done', did)
  }
}
