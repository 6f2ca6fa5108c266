import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Did } from '../../../protocol/did.ts'
import type { Sql } from '../../database/statements.ts'
import type { Reader } from '../../posts/reading/reader.ts'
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
    const wanted = new Set(signed.filter((target) => originOf(target) !== undefined && !isSameOrigin(target, actor)))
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
      this.#sql.run('INSERT INTO sent_follows VALUES (?, ?, ?)', actor, target, send('Follow', target, target))
    }
  }

  syncAll(community: Community): void {
    for (const { did } of community.view().members()) this.sync(community, did)
  }
}
