import type { CommunityView } from '../../../protocol/community/view.ts'
import { type Facts, factsOf } from '../../../protocol/objects/facts.ts'
import type { Database } from '../../database/open.ts'
import { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'
import { Accounts } from './accounts.ts'
import { Authors } from './authors.ts'
import { Changes } from './changes.ts'
import { Objects } from './objects.ts'

export interface Store {
  readonly sql: Sql
  readonly accounts: Accounts
  readonly authors: Authors
  readonly objects: Objects
  readonly changes: Changes
  factsOf(community: Community, view: CommunityView): Facts
}

/** One community's tables and chain state, for one piece of work that does not await. */
export interface Scope extends Store {
  readonly community: Community
  readonly view: CommunityView
  readonly facts: Facts
}

export function openStore(db: Database): Store {
  const sql = new Sql(db)
  const authors = new Authors(sql)
  const known = new Map<number, { readonly state: string; readonly facts: Facts }>()
  return {
    sql,
    accounts: new Accounts(sql),
    authors,
    objects: new Objects(sql),
    changes: new Changes(sql),
    // Facts remember what they looked up, and hold until the log or some member's keys change.
    factsOf({ id, log }, view) {
      const state = `${log.complete?.height} ${authors.keyChanges}`
      const last = known.get(id)
      const facts = last?.state === state ? last.facts : factsOf(view, (did) => authors.keysOf(did) ?? {})
      known.set(id, { state, facts })
      return facts
    },
  }
}

export function scopeOf(store: Store, community: Community): Scope {
  const view = community.view()
  return { community, view, facts: store.factsOf(community, view), ...store }
}
