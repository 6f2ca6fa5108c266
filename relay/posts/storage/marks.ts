// Enforcers' marks on posts. Among those who hold the office, the last word holds.
import type { Did } from '../../../protocol/did.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Mark } from '../../../protocol/objects/statements.ts'
import type { Scope } from './store.ts'

interface MarkRow {
  readonly name: Did
  readonly object: number
  readonly time: number
  /** 0 for one that takes a mark away. */
  readonly counts: number
}

export function isEnforcer({ view }: Pick<Scope, 'view'>, member: Did): boolean {
  return view.officer('enforcer', member) !== undefined
}

export function hasMark(scope: Scope, mark: Mark, post: PostId): boolean {
  return markedAt(scope, mark, post) !== undefined
}

/** When the mark that holds was made, in milliseconds. */
export function markedAt(scope: Scope, mark: Mark, post: PostId): number | undefined {
  const { sql, community, objects } = scope
  // Asked for every reply that comes in, and few posts have any mark.
  const any = 'SELECT 1 FROM statements WHERE community = ? AND kind = ? AND subject = ?'
  if (sql.value(any, community.id, mark, post) === undefined) return undefined
  const rows = sql.all<MarkRow>(
    `SELECT name, object, time, counts FROM statements JOIN authors ON authors.id = author
     WHERE statements.community = ? AND kind = ? AND subject = ? ORDER BY time DESC, name`,
    ...[community.id, mark, post],
  )
  // A thread that was let in must not vanish when its enforcer steps down.
  const heldOffice = ({ name, object }: MarkRow): boolean =>
    isEnforcer({ view: community.view(objects.get(object).seenHeight ?? 0) }, name)
  const last = rows.find((row) => isEnforcer(scope, row.name) || (mark === 'accept' && heldOffice(row)))
  return last?.counts ? last.time : undefined
}

/** Those that are shown, the latest pin first. */
export function pinnedPosts(scope: Scope): PostId[] {
  const { sql, community, authors, view } = scope
  const text = "SELECT subject, time FROM statements WHERE author = ? AND kind = 'pin' AND counts"
  const pins = view
    .officers('enforcer')
    .flatMap(({ did }) => sql.all<{ subject: PostId; time: number }>(text, authors.find(community, did) ?? null))
  const latestFirst = new Set(pins.sort((a, b) => b.time - a.time).map(({ subject }) => subject))
  const isShown = 'SELECT shown FROM posts WHERE community = ? AND id = ? AND parent IS NULL'
  return [...latestFirst].filter((post) => sql.value(isShown, community.id, post) && hasMark(scope, 'pin', post))
}
