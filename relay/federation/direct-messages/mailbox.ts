import type { Did } from '../../../protocol/did.ts'
import type { Mailbox } from '../../../protocol/direct-messages/answers.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { comparePlaces, type PageQuery } from '../../../protocol/objects/cursor.ts'
import { isGuestBanned } from '../../../protocol/objects/guests.ts'
import type { SignedObject } from '../../../protocol/objects/signed-object.ts'
import { day } from '../../../protocol/time.ts'
import type { Guest } from '../../posts/storage/authors.ts'
import { Correspondents } from '../../posts/storage/correspondents.ts'
import { messageRows, presentMessage } from '../../posts/storage/mailboxes.ts'
import { boundsOf, older, pageOf } from '../../posts/storage/paging.ts'
import type { Scope } from '../../posts/storage/store.ts'
import type { SealedMessage } from './carrier.ts'

interface GuestRow {
  readonly id: string
  readonly time: number
  readonly author: number
  readonly activity: string
}

/** Says whether it is new. */
export function keepGuestMessage(
  scope: Scope,
  message: SealedMessage,
  from: Guest,
  members: readonly Did[],
  now: number,
): boolean {
  const { sql, community, authors, changes } = scope
  const author = authors.guest(community, from)
  const added = members.filter((member) => {
    checkRoom(scope, member, now)
    new Correspondents(sql, community, member).meet({ did: message.author, actor: from.id, address: from.handle })
    const row = [community.id, message.id, member, message.published, now, author, JSON.stringify(message.activity)]
    return sql.run('INSERT OR IGNORE INTO guest_messages VALUES (?, ?, ?, ?, ?, ?, ?)', ...row) > 0
  })
  if (added.length > 0) changes.record(community, 'message', message.id, author, true)
  return added.length > 0
}

/** The sender's host tries again later. */
function checkRoom({ sql, community }: Scope, member: Did, now: number): void {
  const { value, what } = limits.guestMessages
  const text = 'SELECT count(*) FROM guest_messages WHERE community = ? AND member = ? AND arrived > ?'
  if ((sql.value<number>(text, community.id, member, now - day * 1000) ?? 0) < value) return
  throw new ForaError('rateLimited', 'rate_limited', `Over the limit of ${value}: ${what}.`)
}

/** A member's messages within the community and with other communities together, newest first. */
export function readMailbox(scope: Scope, member: Did, query: PageQuery): Mailbox {
  const { sql, community, authors, view } = scope
  const correspondents = new Correspondents(sql, community, member)
  const senders: Record<string, string> = {}
  const recipients: Record<string, string> = {}

  function fromMember(message: SignedObject | undefined): unknown {
    for (const did of message?.statement.kind === 'message' ? message.statement.to : []) {
      const address = correspondents.get(did)?.address
      if (address !== undefined) recipients[did] = address
    }
    return message?.activity
  }

  function fromGuest({ id, author, activity }: GuestRow): unknown {
    const guest = authors.guestAt(author)
    if (guest.suspended || isGuestBanned(view, guest.id)) return undefined
    senders[id] = guest.handle
    return JSON.parse(activity)
  }

  const text = `SELECT id, time, author, activity FROM guest_messages WHERE community = ? AND member = ? AND ${older}`
  const rows = [
    ...messageRows(scope, member, query),
    ...sql.all<GuestRow>(text, community.id, member, ...boundsOf(query)),
  ]
  const page = pageOf(rows.sort(comparePlaces('newest')), query, (row) =>
    'position' in row ? fromMember(presentMessage(scope, row)) : fromGuest(row),
  )
  return { ...page, senders, recipients }
}
