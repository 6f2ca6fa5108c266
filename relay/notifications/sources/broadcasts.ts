// What concerns every member is written to their lists a few at a time, between which requests are served.
import type { Member, Proposal } from '../../../protocol/community/records.ts'
import type { NotificationKind } from '../../../protocol/notifications.ts'
import { numberKey } from '../../../protocol/records.ts'
import { day, type Instant, instantOf } from '../../../protocol/time.ts'
import type { Scope } from '../../posts/storage/store.ts'
import type { NotificationList } from '../storage/list.ts'

export interface Telling extends Scope {
  readonly list: NotificationList
  /** In milliseconds. */
  readonly now: number
}

interface Broadcast {
  readonly id: number
  readonly kind: NotificationKind
  readonly subject: string
  readonly after: string
}

const membersPerStep = 50

export function broadcast({ sql, community, now }: Telling, kind: NotificationKind, subject: string): void {
  const insert = 'INSERT OR IGNORE INTO broadcasts (community, kind, subject, time) VALUES (?, ?, ?, ?)'
  sql.run(insert, community.id, kind, subject, now)
}

/** A day before a vote closes, or for the last third of a shorter one. Gives the time at which to look again. */
export function remindOfDeadlines(telling: Telling): Instant {
  const { view, community } = telling
  const now: Instant = Math.max(instantOf(telling.now), community.log.complete?.time ?? 0)
  let next = Number.POSITIVE_INFINITY
  for (const id of view.records.list('deadline', { after: numberKey(now) })) {
    const { opened, closesAt, decision } = view.proposal(id) as Proposal
    if (decision !== undefined) continue
    if (closesAt - day >= next) break
    const due = closesAt - Math.min(day, (closesAt - opened.time) / 3)
    if (due <= now) broadcast(telling, 'vote_closing', `${id}`)
    else next = Math.min(next, due)
  }
  return next
}

/** Says whether there was any to go on with. */
export function continueBroadcast(telling: Telling): boolean {
  const { sql, community, view } = telling
  const unfinished = 'SELECT * FROM broadcasts WHERE community = ? AND after IS NOT NULL ORDER BY id LIMIT 1'
  const next = sql.get<Broadcast>(unfinished, community.id)
  if (next === undefined) return false
  const members = view.members({ after: next.after || undefined, limit: membersPerStep })
  const proposal = next.kind.startsWith('vote_') ? view.proposal(Number(next.subject)) : undefined
  for (const member of members) {
    if (member.status === 'active' || member.status === 'banned') tell(telling, next, member, proposal)
  }
  sql.run('UPDATE broadcasts SET after = ? WHERE id = ?', members.at(-1)?.handle ?? null, next.id)
  return true
}

/** Neither the call to vote nor the reminder is worth reading any more. */
export function markVoteDone({ list, community }: Telling, member: string, proposal: number): void {
  for (const kind of ['vote_opened', 'vote_closing'] as const) list.markDone(community, member, kind, `${proposal}`)
}

function tell(telling: Telling, { kind, subject }: Broadcast, { did }: Member, proposal: Proposal | undefined): void {
  const { list, community, view } = telling
  if (proposal !== undefined && kind === 'vote_decided') markVoteDone(telling, did, proposal.id)
  else if (proposal !== undefined) {
    if (proposal.decision !== undefined || view.ballot(proposal.id, did) !== undefined) return
    if (kind === 'vote_opened' ? did === proposal.proposer : !heldVote(telling, did, proposal)) return
  }
  // The notice tells of that decision, and more urgently.
  if (proposal?.decision?.noticeUntil === undefined) list.add(community, did, kind, subject)
}

function heldVote({ community }: Telling, did: string, { opened }: Proposal): boolean {
  return [opened.height - 1, opened.height].some((height) => community.view(height).member(did)?.power)
}
