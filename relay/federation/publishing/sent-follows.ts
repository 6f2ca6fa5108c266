import { originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Did } from '../../../protocol/did.ts'
import type { Sql } from '../../database/statements.ts'
import type { Reader } from '../../posts/reading/reader.ts'
import type { Change } from '../../posts/storage/changes.ts'
import { isWithin } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { newActivityId } from '../activities/ids.ts'
import { personOf } from '../actors/local-actor.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import { isHome } from '../followers/home-host.ts'

/** Keeps the Follows that this host has sent equal to the signed follows of the members whose home it is. */
export class SentFollows {
  readonly #sql: Sql
  readonly #read: Reader
  readonly #outgoing: Outgoing

  constructor(sql: Sql, read: Reader, outgoing: Outgoing) {
    this.#sql = sql
    this.#read = read
    this.#outgoing = outgoing
  }

  sync(community: Community, member: Did): void {
    const person = personOf(community, member)
    if (person === undefined) return
    const actor = person.id
    const signed = isHome(this.#read, person) ? this.#read.following(community, member) : []
    const wanted = new Set(
      signed.filter((target) => originOf(target) !== undefined && !isWithin(community.urls.group, target)),
    )
    const send = (type: string, target: string, object: unknown): string => {
      const id = newActivityId(community)
      this.#outgoing.send(community, { id, type, actor, to: [target], object }, { actors: [target] }, `follow ${actor}`)
      return id
    }
    const text = 'SELECT target, follow FROM sent_follows WHERE actor = ?'
    for (const { target, follow } of this.#sql.all<{ target: string; follow: string }>(text, actor)) {
      if (wanted.delete(target)) continue
      send('Undo', target, { id: follow, type: 'Follow', actor, to: [target], object: target })
      this.#sql.run('DELETE FROM sent_follows WHERE actor = ? AND target = ?', actor, target)
    }
    for (const target of wanted) {
      this.#sql.run('INSERT INTO sent_follows VALUES (?, ?, ?, 0)', actor, target, send('Follow', target, target))
    }
  }

  /** Gives the members whose Follow an account has only now turned down, named by its id or by their Person. */
  refuse(target: string, named: string): string[] {
    const text =
      'UPDATE sent_follows SET refused = 1 WHERE target = ? AND ? IN (actor, follow) AND NOT refused RETURNING actor'
    return this.#sql.values(text, target, named)
  }

  /** A member who follows anew gets a new answer. */
  askAgain(community: Community, { author, subject }: Change): void {
    const text = 'DELETE FROM sent_follows WHERE actor = ? AND target = ? AND refused'
    this.#sql.run(text, personOf(community, author)?.id ?? '', subject)
  }

  /** Whether some member follows an account, and has not been turned down. */
  isFollowed(community: Community, target: string): boolean {
    const members = this.#read.followers(community, target)
    if (members.length === 0) return false
    const refused = this.#sql.values<string>('SELECT actor FROM sent_follows WHERE target = ? AND refused', target)
    return members.length > refused.filter((actor) => isWithin(community.urls.group, actor)).length
  }

  syncAll(community: Community): void {
    for (const { did } of community.view().members()) this.sync(community, did)
  }
}
