import { formatDuration, type Instant } from '../time.ts'
import type { Proposal } from './records.ts'

/** Where a proposal stands: `open, 2 days left`, `passed`, `rejected`. */
export function describeStatus({ decision, closesAt }: Proposal, now: Instant): string {
  if (decision !== undefined) return decision.outcome === 'failed' ? 'passed but could not apply' : decision.outcome
  return now < closesAt ? `open, ${formatDuration(closesAt - now, 2)} left` : 'closing'
}

/** What it takes to pass. */
export function describeTerms({ quorum, threshold, totalPower }: Proposal): string {
  const share = threshold === 50 ? 'more yes than no' : `${threshold}% yes among yes and no`
  return `at least ${Math.ceil((quorum * totalPower) / 100)} of ${totalPower} votes cast, and ${share}`
}
