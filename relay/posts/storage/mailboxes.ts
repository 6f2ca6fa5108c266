import type { Did } from '../../../protocol/did.ts'
import type { Keyed, PageQuery } from '../../../protocol/objects/cursor.ts'
import type { SignedObject } from '../../../protocol/objects/signed-object.ts'
import { faultOf } from '../../../protocol/objects/visibility.ts'
import { type ObjectRow, type Position, restore } from './objects.ts'
import { boundsOf } from './paging.ts'
import type { Scope } from './store.ts'

export interface MessageRow extends Keyed, ObjectRow {}

export function deliverMessage(scope: Scope, message: SignedObject, to: readonly Did[], position: Position): void {
  const insert = 'INSERT INTO mailboxes VALUES (?, ?, ?, ?)'
  for (const member of new Set([message.author, ...to])) {
    scope.sql.run(insert, scope.community.id, member, message.published, position)
  }
}

/** Sent and received, newest first. */
export function messageRows({ sql, community }: Scope, member: Did, query: PageQuery): MessageRow[] {
  return sql.all(
    `SELECT time, position AS id, seq, position, activity FROM mailboxes CROSS JOIN objects USING (community, position)
     WHERE community = ? AND member = ? AND (time, mailboxes.position) < (?, ?)
     ORDER BY time DESC, mailboxes.position DESC LIMIT ?`,
    community.id,
    member,
    ...boundsOf(query),
  )
}

/** Undefined when its sender is banned or its key compromised. */
export function presentMessage({ facts }: Scope, row: MessageRow): SignedObject | undefined {
  const message = restore(row)
  return faultOf(message, facts) === undefined ? message : undefined
}
