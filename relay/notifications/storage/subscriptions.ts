import { randomBytes } from 'node:crypto'
import { limits } from '../../../protocol/limits.ts'
import type { Frequency, PushSubscription } from '../../../protocol/notifications.ts'
import { type Clock, day } from '../../../protocol/time.ts'
import type { Sql } from '../../database/statements.ts'

export type Medium = 'mail' | 'push'

export interface Subscription {
  readonly id: number
  readonly member: number
  readonly medium: Medium
  readonly address: string
  /** A push subscription's, as JSON. */
  readonly keys: string | null
  readonly label: string | null
  readonly daily: number
  readonly token: string
  /** Set until the address is confirmed. */
  readonly mailbox: string | null
  readonly sent: number
  readonly failures: number
  readonly failure: string | null
}

const dayMs: number = day * 1000

/** When a subscription's next message may go out. It takes the present as `:now`. */
const nextTurn = `iif(daily, :now + ${dayMs} - (:now - since) % ${dayMs}, :now)`
const newestNotification = '(SELECT coalesce(max(id), 0) FROM notifications)'

/** Where members want to be told. Each subscription is also its own queue: a cursor, and a time. */
export class Subscriptions {
  readonly #sql: Sql
  readonly #now: Clock
  readonly #onForgotten: () => void

  /** `onForgotten` hears when an address has been deleted, of which the write-ahead log still has a copy. */
  constructor(sql: Sql, now: Clock, onForgotten: () => void) {
    this.#onForgotten = onForgotten
    this.#sql = sql
    this.#now = now
  }

  of(member: number): Subscription[] {
    return this.#sql.all('SELECT * FROM subscriptions WHERE member = ? ORDER BY id', member)
  }

  byToken(token: string): Subscription | undefined {
    return this.#sql.get('SELECT * FROM subscriptions WHERE token = ?', token)
  }

  awaiting(mailbox: string): Subscription[] {
    return this.#sql.all('SELECT * FROM subscriptions WHERE mailbox = ? ORDER BY id DESC LIMIT 20', mailbox)
  }

  /** A member has one address. It is first sent a request to confirm, and nothing else until then. */
  setMail(member: number, address: string, mailbox: string, frequency: Frequency): void {
    this.#sql.transaction(() => {
      for (const { id, medium } of this.of(member)) if (medium === 'mail') this.remove(id)
      const id = this.#add(member, 'mail', address, frequency)
      this.#sql.run('UPDATE subscriptions SET mailbox = ?, due = ? WHERE id = ?', mailbox, this.#now(), id)
    })
  }

  /** The oldest device gives way. */
  addPush(member: number, { endpoint, keys }: PushSubscription, label: string, frequency: Frequency): void {
    this.#sql.transaction(() => {
      const others = this.of(member).filter(({ medium }) => medium === 'push')
      const kept = others.filter(({ address }) => address !== endpoint).slice(1 - limits.pushDevices.value)
      for (const each of others) if (!kept.includes(each)) this.remove(each.id)
      const id = this.#add(member, 'push', endpoint, frequency)
      this.#sql.run('UPDATE subscriptions SET keys = ?, label = ? WHERE id = ?', JSON.stringify(keys), label, id)
    })
  }

  setFrequency(id: number, frequency: Frequency): void {
    this.#sql.transaction(() => {
      const change = 'UPDATE subscriptions SET daily = :daily, since = :now WHERE id = :id AND daily != :daily'
      const values = { id, now: this.#now() }
      this.#sql.run(change, { ...values, daily: Number(frequency === 'daily') })
      const waiting = 'id = :id AND due IS NOT NULL AND mailbox IS NULL'
      this.#sql.run(`UPDATE subscriptions SET due = ${nextTurn} WHERE ${waiting}`, values)
    })
  }

  confirm({ id, mailbox }: Subscription): void {
    this.#sql.transaction(() => {
      const fresh = `mailbox = NULL, due = NULL, failures = 0, failure = NULL, sent = ${newestNotification}`
      this.#sql.run(`UPDATE subscriptions SET ${fresh} WHERE id = ?`, id)
      this.forgetAsking(mailbox as string)
    })
  }

  remove(id: number): void {
    this.#sql.run('DELETE FROM subscriptions WHERE id = ?', id)
    this.#onForgotten()
  }

  /** Forgets addresses that nobody confirmed. The link that they were sent stays good. */
  prune(): void {
    const expiry = this.#now() - limits.confirmationDays.value * dayMs
    this.#sql.run('DELETE FROM subscriptions WHERE mailbox IS NOT NULL AND since < ?', expiry)
  }

  wasAsked(mailbox: string): boolean {
    return this.#sql.value('SELECT 1 FROM asked_mailboxes WHERE mailbox = ?', mailbox) === 1
  }

  noteAsking(mailbox: string): void {
    this.#sql.run('INSERT INTO asked_mailboxes VALUES (?)', mailbox)
  }

  forgetAsking(mailbox: string): void {
    this.#sql.run('DELETE FROM asked_mailboxes WHERE mailbox = ?', mailbox)
  }

  /** The member has a new notification. */
  schedule(member: number): void {
    const idle = 'member = :member AND due IS NULL AND mailbox IS NULL'
    this.#sql.run(`UPDATE subscriptions SET due = ${nextTurn} WHERE ${idle}`, { member, now: this.#now() })
  }

  /** Those that have waited longest come first. */
  due(medium: Medium, limit: number): Subscription[] {
    const text = 'SELECT * FROM subscriptions WHERE medium = ? AND due <= ? ORDER BY due LIMIT ?'
    return this.#sql.all(text, medium, this.#now(), limit)
  }

  /** Those that are due, or have failed. */
  countWaiting(medium: Medium): number {
    const text = 'SELECT count(*) FROM subscriptions WHERE medium = ? AND due NOT NULL AND (due <= ? OR failures > 0)'
    return this.#sql.value(text, medium, this.#now()) ?? 0
  }

  /** All up to the notification `upTo` is dealt with. */
  markSent(id: number, upTo: number): void {
    const more = `mailbox IS NULL AND EXISTS (SELECT 1 FROM notifications
      WHERE member = subscriptions.member AND unread AND notifications.id > :upTo)`
    this.#sql.run(
      `UPDATE subscriptions SET sent = :upTo, failures = 0, failure = NULL, due = iif(${more}, ${nextTurn}, NULL)
       WHERE id = :id`,
      { id, upTo, now: this.#now() },
    )
  }

  /** Puts the cursor back to where it was before the attempt, and waits twice as long as the last time. */
  markFailed({ id, sent, failures }: Subscription, failure: string, longestPauseMs: number): void {
    const due = this.#now() + Math.min(1000 * 2 ** Math.min(failures, 30), longestPauseMs)
    const text = 'UPDATE subscriptions SET sent = ?, failures = ?, failure = ?, due = ? WHERE id = ?'
    this.#sql.run(text, sent, failures + 1, failure, due, id)
  }

  #add(member: number, medium: Medium, address: string, frequency: Frequency): number {
    return this.#sql.insert(
      `INSERT INTO subscriptions (member, medium, address, daily, since, token, sent)
       VALUES (?, ?, ?, ?, ?, ?, ${newestNotification})`,
      ...[member, medium, address, Number(frequency === 'daily'), this.#now(), randomBytes(24).toString('base64url')],
    )
  }
}
