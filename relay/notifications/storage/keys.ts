import { createHmac, randomBytes } from 'node:crypto'
import { generateVAPIDKeys } from 'web-push'
import type { Sql } from '../../database/statements.ts'

/** Made on first use, and kept for good: subscriptions and links depend on them. */
export class NotificationKeys {
  readonly #sql: Sql

  constructor(sql: Sql) {
    this.#sql = sql
  }

  vapid(): { readonly publicKey: string; readonly privateKey: string } {
    return JSON.parse(this.#key('vapid', () => JSON.stringify(generateVAPIDKeys())))
  }

  /** Stands for all spellings of an address that reach one person. Only they are ever told it. */
  mailbox(address: string): string {
    const [, name = '', domain = ''] = /^([^+]*).*@(.*)$/.exec(address.toLowerCase()) ?? []
    const isGmail = domain === 'gmail.com' || domain === 'googlemail.com'
    const secret = this.#key('mailbox', () => randomBytes(32).toString('base64url'))
    return createHmac('sha256', secret)
      .update(isGmail ? `${name.replaceAll('.', '')}@gmail.com` : `${name}@${domain}`)
      .digest('base64url')
  }

  #key(name: string, make: () => string): string {
    return (
      this.#sql.value<string>('SELECT value FROM notification_keys WHERE name = ?', name) ??
      (this.#sql.value('INSERT INTO notification_keys VALUES (?, ?) RETURNING value', name, make()) as string)
    )
  }
}
