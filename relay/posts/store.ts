import type { CommunityView } from '../../protocol/community/view.ts'
import { type Facts, factsOf } from '../../protocol/objects/facts.ts'
import type { Database } from '../database/open.ts'
import { Sql } from '../database/statements.ts'
import type { Community } from '../watcher/communities.ts'
import { Authors } from './authors.ts'
import { Changes } from './changes.ts'
import { Objects } from './objects.ts'

export interface Store {
  readonly sql: Sql
  readonly authors: Authors
  readonly objects: Objects
  readonly changes: Changes
}

/** One community's tables and chain state, for one piece of work that does not await. */
export interface Scope extends Store {
  readonly community: Community
  readonly view: CommunityView
  readonly facts: Facts
}

export function openStore(db: Database): Store {
  const sql = new Sql(db)
  return { sql, authors: new Authors(sql), objects: new Objects(sql), changes: new Changes(sql) }
}

export function scopeOf(store: Store, community: Community): Scope {
  const view = community.view()
  return { ...store, community, view, facts: factsOf(view, (did) => store.authors.keysOf(did) ?? {}) }
}
