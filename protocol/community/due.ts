import type { ExecuteMsg } from '../../contracts-abi/community.ts'
import { numberKey } from '../records.ts'
import type { Instant } from '../time.ts'
import { isUpgraded } from './upgrade.ts'
import type { CommunityView } from './view.ts'

export interface Duty {
  readonly at: Instant
  readonly message: ExecuteMsg
}

/** What falls due first. The order matters: a removal for cause that closed in time must cancel what follows it. */
export function nextDuty(view: CommunityView): Duty | undefined {
  const { records, summary } = view
  if (summary.dissolved !== undefined) return undefined
  const [proposal] = records.list('deadline', { limit: 1 }).map((id) => records.get('proposal', numberKey(id)))
  const [change] = records.list('queue', { limit: 1 }).map((id) => records.get('pendingChange', numberKey(id)))
  const settling = change && { at: change.validFrom, message: { settle: {} } }
  if (proposal === undefined) return settling
  const closing = {
    at: proposal.decision?.noticeUntil ?? proposal.closesAt,
    message: { close: { proposal: proposal.id } },
  }
  return settling === undefined || closing.at <= settling.at || hasInheritedProposal(view) ? closing : settling
}

export function nextDue(view: CommunityView, at: Instant): ExecuteMsg | undefined {
  const duty = nextDuty(view)
  return duty !== undefined && duty.at <= at ? duty.message : undefined
}

/** After an upgrade, the contract settles nothing until the proposals from before it are closed. */
function hasInheritedProposal(view: CommunityView): boolean {
  return isUpgraded(view) && view.openProposals({ limit: 1 }).some(({ hash }) => hash === undefined)
}
