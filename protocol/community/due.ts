import type { ExecuteMsg } from '../../contracts-abi/community.ts'
import { numberKey } from '../records.ts'
import type { Instant } from '../time.ts'
import type { CommunityView } from './view.ts'

/** What fell due first. The order matters: a removal for cause that closed in time must cancel what follows it. */
export function nextDue({ records, summary }: CommunityView, at: Instant): ExecuteMsg | undefined {
  if (summary.dissolved !== undefined) return undefined
  const [proposal] = records.list('deadline', { limit: 1 }).map((id) => records.get('proposal', numberKey(id)))
  const [change] = records.list('queue', { limit: 1 }).map((id) => records.get('pendingChange', numberKey(id)))
  const settlesAt = change?.validFrom ?? Number.POSITIVE_INFINITY
  if (proposal !== undefined && proposal.closesAt <= Math.min(at, settlesAt))
    return { close: { proposal: proposal.id } }
  return settlesAt <= at ? { settle: {} } : undefined
}
