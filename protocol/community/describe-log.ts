import type { By, Change } from '../../contracts-abi/community.ts'
import type { LogEntry } from '../log.ts'
import { formatInstant } from '../time.ts'
import { count, describeEffect, describeMeasure, describeTally, describeTarget, listOf } from './describe-actions.ts'
import { withNames } from './describe-refusal.ts'
import type { CommunityView } from './view.ts'

type Describers = {
  readonly [K in Change['kind']]: (change: Extract<Change, { kind: K }>, view: CommunityView) => string
}

const names = (dids: readonly string[], view: CommunityView): string => listOf(dids.map((did) => view.nameOf(did)))

function byWhom(by: By, view: CommunityView): string {
  if (by === 'member') return ''
  return 'officers' in by ? ` by ${names(by.officers, view)}` : ` by proposal ${by.proposal}`
}

const words: Describers = {
  founded: ({ profile }) => `${profile.name} was founded`,
  profile_changed: ({ profile }) => `The profile changed: ${profile.name}`,
  parameters_changed: () => 'The parameters changed',
  rules_changed: ({ rules }) => `The rules changed; there are now ${rules.length}`,
  content_kinds_changed: ({ kinds }) => `Allowed content is now: ${listOf(kinds)}`,
  seed_hosts_changed: ({ hosts }) => `The hosts are now: ${listOf(hosts)}`,
  domain_blocked: ({ domain }) => `${domain} was blocked`,
  domain_unblocked: ({ domain }) => `${domain} is no longer blocked`,
  channel_approved: ({ registry, channel }) => `Voting keys from ${registry} now come over ${channel}`,
  channel_revoked: ({ registry }) => `Voting keys from ${registry} are no longer taken`,
  migrated: ({ codeId }) => `The contract moved to code ${codeId}`,
  dissolved: () => 'The community was dissolved',
  founder_invited: ({ handle, power }) => `${handle} was invited as a founder, with ${count(power, 'vote')}`,
  invitation_withdrawn: ({ member, proposal }, view) =>
    `The invitation of ${view.nameOf(member)} was withdrawn by proposal ${proposal}`,
  join_requested: ({ handle }) => `${handle} asked to join`,
  join_declined: ({ member, by }, view) =>
    `The request of ${view.nameOf(member)} to join was ${by === 'member' ? 'withdrawn' : `declined${byWhom(by, view)}`}`,
  member_joined: ({ handle, by }, view) =>
    by === 'member' ? `${handle} joined` : `${handle} was admitted${byWhom(by, view)}`,
  member_left: ({ member }, view) => `${view.nameOf(member)} left`,
  member_removed: ({ member, by }, view) => `${view.nameOf(member)} was removed${byWhom(by, view)}`,
  key_replaced: ({ member }, view) => `${view.nameOf(member)} registered a new voting key`,
  power_changed: ({ member, power, totalPower }, view) =>
    `${view.nameOf(member)} now holds ${count(power, 'vote')} of ${totalPower}`,
  banned: ({ of, target, reason, by }, view) =>
    `${describeTarget(of, target, view)} was banned${byWhom(by, view)}: ${reason}`,
  unbanned: ({ of, target, by }, view) =>
    `The ban on ${describeTarget(of, target, view)} was lifted${byWhom(by, view)}`,
  officer_appointed: ({ member, office }, view) => `${view.nameOf(member)} became an ${office}`,
  budget_changed: ({ member, budget }, view) => `${view.nameOf(member)} has ${count(budget, 'vote')} left to grant`,
  officer_removed: ({ member, office, forCause }, view) =>
    `${view.nameOf(member)} ${forCause ? `was removed as ${office} for cause` : `is no longer an ${office}`}`,
  motion_supported: ({ measure, officers, needed }, view) =>
    `Supported by ${names(officers, view)}, of ${needed} officers needed: ${describeMeasure(measure, view)}`,
  motion_carried: () => 'Enough officers agreed',
  change_scheduled: ({ id, member, effect, validFrom }, view) =>
    `Change ${id} is due at ${formatInstant(validFrom)}: ${describeEffect(effect, view.nameOf(member))}`,
  change_cancelled: ({ id }) => `Change ${id} was cancelled`,
  change_settled: ({ id, applied }) => `Change ${id} ${applied ? 'took effect' : 'lapsed'}`,
  proposal_opened: ({ proposal, proposer, title }, view) =>
    `${view.nameOf(proposer)} opened proposal ${proposal}: ${title}`,
  ballot_cast: ({ proposal, member, choice }, view) =>
    `${view.nameOf(member)} ${choice === 'abstain' ? 'abstained' : `voted ${choice}`} on proposal ${proposal}`,
  proposal_decided({ proposal, outcome, tally, reason }, view) {
    const verdict = { passed: 'passed', rejected: 'was rejected', failed: 'passed but could not apply' }[outcome]
    const title = view.proposal(proposal)?.title
    return `Proposal ${proposal}, “${title}”, ${verdict} (${describeTally(tally)})${reason ? `: ${withNames(reason, view)}` : ''}`
  },
}

/** One sentence for an entry that has been folded into `view`. */
export function describeEntry({ change }: LogEntry, view: CommunityView): string {
  return words[change.kind as Change['kind']](change as never, view)
}
