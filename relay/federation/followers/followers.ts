import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { normaliseId } from '../../../protocol/activitystreams/ids.ts'
import type { Sql } from '../../database/statements.ts'
import type { LocalActor } from '../actors/local-actor.ts'

/** One delivery to a shared inbox serves every follower behind it. */
export function inboxOf(actor: RemoteActor): string {
  return actor.sharedInbox ?? actor.inbox
}

/** Who follows this host's actors from other servers. */
export class Followers {
  readonly #sql: Sql

  constructor(sql: Sql) {
    this.#sql = sql
  }

  add(own: LocalActor, { id, inbox, sharedInbox }: RemoteActor, follow: string | undefined): void {
    const row = [own.id, id, follow === undefined ? null : normaliseId(follow), inbox, sharedInbox ?? null]
    this.#sql.run('REPLACE INTO followers VALUES (?, ?, ?, ?, ?)', ...row)
  }

  update({ id, inbox, sharedInbox }: RemoteActor): void {
    this.#sql.run('UPDATE followers SET inbox = ?, shared_inbox = ? WHERE follower = ?', inbox, sharedInbox ?? null, id)
  }

  remove(own: LocalActor, follower: string): void {
    this.#sql.run('DELETE FROM followers WHERE actor = ? AND follower = ?', own.id, follower)
  }

  /** For an Undo that gives only the Follow's id. */
  removeFollow(follower: string, follow: string): void {
    this.#sql.run('DELETE FROM followers WHERE follower = ? AND follow = ?', follower, follow)
  }

  removeEverywhere(follower: string): void {
    this.#sql.run('DELETE FROM followers WHERE follower = ?', follower)
  }

  /** A shared inbox that answers 410 does not speak for each account behind it, so their own inboxes are tried next. */
  forgetInbox(inbox: string): void {
    const behind = 'coalesce(shared_inbox, inbox) = ?'
    this.#sql.run(`DELETE FROM followers WHERE ${behind} AND inbox = ?`, inbox, inbox)
    this.#sql.run(`UPDATE followers SET shared_inbox = NULL WHERE ${behind}`, inbox)
  }

  count(own: LocalActor): number {
    return this.#sql.value('SELECT count(*) FROM followers WHERE actor = ?', own.id) ?? 0
  }

  /** Each inbox once, without those of followers on a blocked domain. */
  inboxesOf(own: Pick<LocalActor, 'id' | 'community'>): string[] {
    const text = 'SELECT coalesce(shared_inbox, inbox) AS inbox, follower FROM followers WHERE actor = ?'
    const view = own.community.view()
    const blocked = new Map<string, boolean>()
    const inboxes = new Set<string>()
    for (const { inbox, follower } of this.#sql.all<{ inbox: string; follower: string }>(text, own.id)) {
      if (inboxes.has(inbox)) continue
      const { hostname } = new URL(follower)
      if (!blocked.has(hostname)) blocked.set(hostname, view.isBlocked(hostname))
      if (!blocked.get(hostname)) inboxes.add(inbox)
    }
    return [...inboxes]
  }

  /** The ids of the actors that have followers, or had some and moved. */
  followedActors(): string[] {
    return this.#sql.values('SELECT DISTINCT actor FROM followers UNION SELECT actor FROM moved_actors')
  }

  movedTo(own: LocalActor): string | undefined {
    return this.#sql.value('SELECT target FROM moved_actors WHERE actor = ?', own.id)
  }

  setMovedTo(own: LocalActor, target: string | undefined): void {
    if (target === undefined) this.#sql.run('DELETE FROM moved_actors WHERE actor = ?', own.id)
    else this.#sql.run('REPLACE INTO moved_actors VALUES (?, ?)', own.id, target)
  }
}
