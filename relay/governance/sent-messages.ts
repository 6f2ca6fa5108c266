import { hash } from 'node:crypto'
import { readPayload, type SignedMessage } from '../../protocol/message.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'

/** The transactions in which this host has sent members' messages. It notes each before any node hears of it. */
export class SentMessages {
  readonly #sql: Sql
  readonly #now: HostContext['now']

  constructor({ db, now }: Pick<HostContext, 'db' | 'now'>) {
    this.#sql = new Sql(db)
    this.#now = now
  }

  hashesOf(message: SignedMessage): string[] {
    return this.#sql.values('SELECT hash FROM sent_messages WHERE message = ?', digestOf(message))
  }

  note(message: SignedMessage, transaction: string): void {
    const at = instantOf(this.#now())
    // A signer chooses the expiry, and must not be able to fill the table for good.
    const expires = Math.min(readPayload(message).expires, at + day) + day
    this.#sql.transaction(() => {
      this.#sql.run('DELETE FROM sent_messages WHERE expires < ?', at)
      this.#sql.run('INSERT OR IGNORE INTO sent_messages VALUES (?, ?, ?)', digestOf(message), transaction, expires)
    })
  }

  /** For hashes that surely never reach a block. */
  forget(message: SignedMessage, transactions: readonly string[]): void {
    for (const transaction of transactions) {
      this.#sql.run('DELETE FROM sent_messages WHERE message = ? AND hash = ?', digestOf(message), transaction)
    }
  }
}

function digestOf({ payload, key, signature }: SignedMessage): Buffer {
  return hash('sha256', JSON.stringify([payload, key, signature]), 'buffer')
}
