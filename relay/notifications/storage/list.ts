import type { Did } from '../../../protocol/did.ts'
import { limits } from '../../../protocol/limits.ts'
import type { NotificationKind } from '../../../protocol/notifications.ts'
import { type Clock, day } from '../../../protocol/time.ts'
import type { Sql } from '../../database/statements.ts'
import type { Authors } from '../../posts/storage/authors.ts'
import type { Store } from '../../posts/storage/store.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Subscriptions } from './subscriptions.ts'

export interface NotificationRow {
  readonly id: number
  readonly member: number
  readonly kind: NotificationKind
  readonly subject: string
  readonly actor: number | null
  readonly time: number
  readonly unread: number
}

/** Someone whose reply, mention or message is the cause. */
export interface Actor {
  readonly id: number
  readonly guest: boolean
}

const mostCounted = 100

/** Each member's notifications. */
export class NotificationList {
  readonly #sql: Sql
  readonly #authors: Authors
  readonly #subscriptions: Subscriptions
  readonly #now: Clock

  constructor({ sql, authors }: Store, subscriptions: Subscriptions, now: Clock) {
    this.#sql = sql
    this.#authors = authors
    this.#subscriptions = subscriptions
    this.#now = now
  }

  /** A member is told of one thing once. */
  add(community: Community, did: Did, kind: NotificationKind, subject: string, actor?: Actor): void {
    const member = this.#authors.member(community, did)
    if (actor !== undefined && (actor.id === member || this.#isFlooded(member, actor))) return
    const insert = 'INSERT OR IGNORE INTO notifications (member, kind, subject, actor, time) VALUES (?, ?, ?, ?, ?)'
    const added = this.#sql.run(insert, member, kind, subject, actor?.id ?? null, this.#now())
    if (added > 0) this.#subscriptions.schedule(member)
  }

  /** Newest first. */
  before(member: number, id: number, limit: number): NotificationRow[] {
    const text = 'SELECT * FROM notifications INDEXED BY notifications_by_member WHERE member = ? AND id < ?'
    return this.#sql.all(`${text} ORDER BY id DESC LIMIT ?`, member, id, limit)
  }

  /** Oldest first. */
  unreadAfter(member: number, id: number, limit: number): NotificationRow[] {
    const text = 'SELECT * FROM notifications INDEXED BY unread_notifications WHERE member = ? AND unread AND id > ?'
    return this.#sql.all(`${text} ORDER BY id LIMIT ?`, member, id, limit)
  }

  countUnread(member: number): number {
    return this.unreadAfter(member, 0, mostCounted).length
  }

  markRead(member: number, upTo: number): void {
    const text = 'UPDATE notifications INDEXED BY unread_notifications SET unread = 0'
    this.#sql.run(`${text} WHERE member = ? AND unread AND id <= ?`, member, upTo)
  }

  /** For what the member has acted on, or can no longer act on. */
  markDone(community: Community, did: Did, kind: NotificationKind, subject: string): void {
    const text = 'UPDATE notifications SET unread = 0 WHERE subject = ? AND kind = ? AND member = ? AND unread'
    this.#sql.run(text, subject, kind, this.#authors.find(community, did) ?? null)
  }

  /** They stay, unseen, or posting and deleting by turns would get round every allowance. */
  withdraw(post: string): void {
    this.#sql.run('UPDATE notifications SET unread = 0 WHERE subject = ?', post)
  }

  /** The host has no more use for the addresses of a member who has left. */
  forget(community: Community, did: Did): void {
    for (const { id } of this.#subscriptions.of(this.#authors.member(community, did))) this.#subscriptions.remove(id)
  }

  /** Drops some of those that are too old, and says whether there may be more. */
  prune(): boolean {
    const oldest = 'SELECT id FROM notifications ORDER BY id LIMIT 1000'
    const expiry = this.#now() - limits.notificationDays.value * day * 1000
    return this.#sql.run(`DELETE FROM notifications WHERE id IN (${oldest}) AND time < ?`, expiry) > 0
  }

  /** Guests, who cost nothing to make up, share an allowance that takes nothing from members'. */
  #isFlooded(member: number, actor: Actor): boolean {
    const { own, alike } = this.#sql.get(
      `SELECT total(actor = ?) AS own, total((guest IS NOT NULL) = ?) AS alike
       FROM notifications INDEXED BY notifications_from_people JOIN authors ON authors.id = actor
       WHERE member = ? AND actor IS NOT NULL AND time > ?`,
      ...[actor.id, Number(actor.guest), member, this.#now() - day * 1000],
    ) as Record<'own' | 'alike', number>
    const shared = actor.guest ? limits.notificationsFromGuests : limits.notificationsFromMembers
    return own >= limits.notificationsFromOne.value || alike >= shared.value
  }
}
