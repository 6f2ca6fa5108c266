import type { Change } from '../../../contracts-abi/community.ts'
import type { Office } from '../../../protocol/community/records.ts'
import type { Did } from '../../../protocol/did.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { NotificationKind } from '../../../protocol/notifications.ts'
import { findRow } from '../../posts/indexing/post-index.ts'
import { broadcast, markVoteDone, type Telling } from './broadcasts.ts'

/** Tells those whom an entry of the community's log concerns. */
export function tellOfEntry(telling: Telling, entry: LogEntry): void {
  const { list, community, view } = telling
  const change = entry.change as Change
  const tell = (did: Did | undefined, kind: NotificationKind): void => {
    if (did !== undefined) list.add(community, did, kind, `${entry.seq}`)
  }
  const officers = (office: Office): Did[] => view.officers(office).map(({ did }) => did)
  switch (change.kind) {
    case 'proposal_opened':
      broadcast(telling, 'vote_opened', `${change.proposal}`)
      break
    case 'proposal_decided':
      broadcast(telling, 'vote_decided', `${change.proposal}`)
      if (change.noticeUntil != null) broadcast(telling, 'irreversible', `${entry.seq}`)
      break
    case 'ballot_cast':
      markVoteDone(telling, change.member, change.proposal)
      break
    case 'called_off':
    case 'migrated':
    case 'dissolved':
      broadcast(telling, 'irreversible', `${entry.seq}`)
      break
    case 'notice_ended':
      if (!change.applied) broadcast(telling, 'irreversible', `${entry.seq}`)
      break
    case 'member_left':
      list.forget(community, change.member)
      break
    case 'join_requested':
      // By applicant, so that asking again and again is heard once.
      for (const did of officers('admittor')) list.add(community, did, 'application', change.member)
      tell(change.seat ?? undefined, 'standing')
      break
    case 'motion_supported': {
      const office = 'ban' in change.measure || 'unban' in change.measure ? 'enforcer' : 'admittor'
      const isWaiting = view.records.get('motion', change.motion) !== undefined
      for (const did of officers(office)) if (isWaiting && !change.officers.includes(did)) tell(did, 'motion')
      break
    }
    case 'banned':
    case 'unbanned':
      tell(change.of === 'post' ? authorOf(telling, change.target) : view.member(change.target)?.did, 'standing')
      break
    case 'key_replaced':
      tell(change.member, 'keys')
      break
    case 'budget_changed':
      // It also follows each grant that the admittor makes.
      break
    default:
      if ('member' in change && !('by' in change && change.by === 'member')) tell(change.member, 'standing')
  }
}

function authorOf(telling: Telling, post: string): Did | undefined {
  const row = findRow(telling, post)
  return row === undefined || row.guest ? undefined : telling.authors.get(row.author).name
}
