import type { Outcome } from '../../contracts-abi/community.ts'
import { formatDuration, type Instant } from '../time.ts'
import type { Proposal, Settings } from './records.ts'
import { formatShare, leastOf, percentOf } from './share.ts'
import type { CommunityView } from './view.ts'

export function describeOutcome(outcome: Outcome): string {
  return outcome === 'failed' ? 'passed but could not apply' : outcome
}

/** Where a proposal stands: `open, 2 days left`, `passed`, `rejected`. */
export function describeStatus({ decision, closesAt }: Proposal, now: Instant): string {
  if (decision === undefined) return now < closesAt ? `open, ${formatDuration(closesAt - now, 2)} left` : 'closing'
  const { outcome, noticeUntil, enactment } = decision
  // As of its own decision, a proposal's status is what it was then.
  const known = enactment !== undefined && enactment.time <= now ? enactment.outcome : undefined
  if (known === 'called_off') return 'passed, then called off'
  if (known !== undefined || noticeUntil === undefined) return describeOutcome(known === 'failed' ? known : outcome)
  return `passed, takes effect ${now < noticeUntil ? `in ${formatDuration(noticeUntil - now, 2)}` : 'shortly'}`
}

/** What it takes to pass. */
export function describeTerms({ quorum, threshold, totalPower, stakes }: Proposal): string {
  const share = percentOf(threshold) === 50 ? 'more yes than no' : `${formatShare(threshold)} yes among yes and no`
  const least = `at least ${leastOf(quorum, totalPower)} of ${totalPower} votes`
  if (stakes === undefined) return `${least} cast, and ${share}`
  const majority = stakes === 'irreversible' ? `, at least ${Math.floor(totalPower / 2) + 1} yes` : ''
  return `${least} cast as yes or abstain${majority}, and ${share}`
}

/** What may have to wait after it passes, if anything. */
export function describeWait({ stakes, actions }: Proposal, { parameters }: Settings): string | undefined {
  const after = `after ${formatDuration(parameters.delay)}, in which members can call it off`
  if (stakes === 'irreversible') return `It cannot be undone, so it takes effect only ${after}.`
  if (stakes === 'parameters') return `Unless over half of all votes say yes, it takes effect only ${after}.`
  if (actions.some((action) => 'move_seat' in action))
    return `The seat moves only ${after}, and its old account can object.`
  const movesVotes = actions.some(
    (action) =>
      ('admit' in action && action.admit.power > 0) ||
      ('invite' in action && action.invite.power > 0) ||
      ('ban' in action && action.ban.of === 'member') ||
      ('unban' in action && action.unban.of === 'member'),
  )
  if (stakes === undefined || !movesVotes) return undefined
  return `Who may post changes at once. Unless nearly all agree, who may vote changes only ${after}.`
}

type History = { view(height?: number): CommunityView }

function settingsUpTo(history: History, height: number): Settings {
  return history.view(Math.max(history.view().summary.founded.height, height - 1)).settings
}

/** The settings that a proposal was written against. */
export function settingsShown(history: History, { opened }: Proposal): Settings {
  return settingsUpTo(history, opened.height)
}

/** The settings that its actions change: those that it met if it has applied, and today's if it still may. */
export function settingsMet(history: History, proposal: Proposal, today: CommunityView): Settings {
  const { decision } = proposal
  if (decision?.outcome !== 'passed') return decision === undefined ? today.settings : settingsShown(history, proposal)
  if (decision.noticeUntil === undefined) return settingsUpTo(history, decision.height)
  return decision.enactment === undefined ? today.settings : settingsUpTo(history, decision.enactment.height)
}
