import type { Sql } from '../../database/statements.ts'

/** The outside accounts that members have mentioned, as `sam@other.example`, and that the host has found. */
export class Accounts {
  readonly #sql: Sql

  constructor(sql: Sql) {
    this.#sql = sql
  }

  actorOf(name: string): string | undefined {
    return this.#sql.value('SELECT actor FROM account_names WHERE name = ?', name)
  }

  learn(name: string, actor: string): void {
    if (this.actorOf(name) !== actor) this.#sql.run('REPLACE INTO account_names VALUES (?, ?)', name, actor)
  }
}
