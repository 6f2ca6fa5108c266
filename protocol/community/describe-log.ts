import type { By, Change } from '../../contracts-abi/community.ts'
import type { LogEntry } from '../log.ts'
import { formatDuration, formatInstant } from '../time.ts'
import { count, describeEffect, describeMeasure, describeTally, describeTarget, listOf } from './describe-actions.ts'
import { describeOutcome } from './describe-proposal.ts'
import { withNames } from './describe-refusal.ts'
import type { Settings } from './records.ts'
import { type ListEdit, listEdit, settingsAfter } from './settings.ts'
import type { CommunityView } from './view.ts'
import { forFeeds } from './withheld.ts'

type Describers = {
  readonly [K in Change['kind']]: (
    change: Extract<Change, { kind: K }>,
    view: CommunityView,
    before?: Settings,
  ) => string
}

const names = (dids: readonly string[], view: CommunityView): string => listOf(dids.map((did) => view.nameOf(did)))

function byWhom(by: By, view: CommunityView): string {
  if (by === 'member') return ''
  return 'officers' in by ? ` by ${names(by.officers, view)}` : ` by proposal ${by.proposal}`
}

function itemised({ add, drop }: ListEdit<string> = { add: [], drop: [] }): string {
  const part = (verb: string, items: readonly string[]): string =>
    items.length === 0 ? '' : `. ${verb}: ${listOf(items.map((item) => `“${item}”`))}`
  return part('Dropped', drop) + part('Added', add)
}

function titleOf(id: number, view: CommunityView): string | undefined {
  const proposal = view.proposal(id)
  return proposal && forFeeds(proposal, view).title
}

const words: Describers = {
  founded: ({ profile }) => `${profile.name} was founded`,
  version_began: ({ version }) => `Votes are counted by version ${version} of the contract`,
  halt_noticed: ({ seconds }) =>
    `Nobody could vote for ${formatDuration(seconds, 2)}, so every deadline moved on by as much`,
  profile_changed({ profile }, _, before) {
    const replaced = Object.entries(before?.profile ?? {}).filter(
      ([field, value]) => profile[field as 'name'] !== value,
    )
    const was = replaced.map(([field, value]) => `; its ${field} was “${value}”`).join('')
    return `The profile changed: ${profile.name}${was}`
  },
  profile_edited: ({ kind: _, ...edit }) =>
    `The profile changed: ${listOf(Object.entries(edit).map(([field, value]) => `its ${field} is “${value}”`))}`,
  parameters_changed: () => 'The parameters changed',
  rules_changed: ({ rules }, _, before) =>
    `The rules changed; there are now ${rules.length}${itemised(before && listEdit(before.rules, rules))}`,
  rules_edited: (edit) => `The rules changed${itemised(edit)}`,
  content_kinds_changed: ({ kinds }, _, before) =>
    `Allowed content is now: ${listOf(kinds)}${itemised(before && listEdit(before.contentKinds, kinds))}`,
  content_kinds_edited: (edit) => `What may be posted changed${itemised(edit)}`,
  seed_hosts_changed: ({ hosts }, _, before) =>
    `The hosts are now: ${listOf(hosts)}${itemised(before && listEdit(before.seedHosts, hosts))}`,
  seed_hosts_edited: (edit) => `The hosts changed${itemised(edit)}`,
  domain_blocked: ({ domain }) => `${domain} was blocked`,
  domain_unblocked: ({ domain }) => `${domain} is no longer blocked`,
  channel_approved: ({ registry, channel }) => `Voting keys from ${registry} now come over ${channel}`,
  channel_revoked: ({ registry }) => `Voting keys from ${registry} are no longer taken`,
  migrated: ({ codeId }) => `The contract moved to code ${codeId}`,
  dissolved: () => 'The community was dissolved',
  founder_invited: ({ handle, power }) => `${handle} was invited as a founder, with ${count(power, 'vote')}`,
  invitation_withdrawn: ({ member, proposal }, view) =>
    `The invitation of ${view.nameOf(member)} was withdrawn by proposal ${proposal}`,
  invitations_issued: ({ batch, issuer, keys, power, by }, view) =>
    `${view.nameOf(issuer)} was given ${count(keys.length, 'invitation link')}${byWhom(by, view)}, each for ${count(power, 'vote')} (batch ${batch})`,
  invitation_used({ key, member }, view) {
    const batch = view.invitationBatch(view.invitation(key)?.batch ?? 0)
    return `${view.nameOf(member)} came by an invitation link${batch ? ` from ${view.nameOf(batch.issuer)}` : ''}`
  },
  invitation_revoked: ({ replacement }) => `An invitation link was ${replacement == null ? 'revoked' : 'replaced'}`,
  invitations_revoked: ({ batch }) => `The unused invitation links of batch ${batch} were revoked`,
  seat_moved: ({ member }, view) => `The seat of ${view.nameOf(member)} moved to a new account`,
  join_requested: ({ handle, seat }) =>
    seat == null ? `${handle} asked to join` : `A new account asked for the seat of ${handle}`,
  join_declined: ({ member, by }, view) =>
    `The request of ${view.nameOf(member)} to join was ${by === 'member' ? 'withdrawn' : `declined${byWhom(by, view)}`}`,
  member_joined: ({ handle, by }, view) =>
    by === 'member' ? `${handle} joined` : `${handle} was admitted${byWhom(by, view)}`,
  member_left: ({ member }, view) => `${view.nameOf(member)} left`,
  member_removed: ({ member, by }, view) => `${view.nameOf(member)} was removed${byWhom(by, view)}`,
  key_replaced: ({ member }, view) => `${view.nameOf(member)} registered a new voting key`,
  power_changed: ({ member, power, totalPower }, view) =>
    `${view.nameOf(member)} now holds ${count(power, 'vote')} of ${totalPower}`,
  dormancy_changed: ({ member, dormant }, view) =>
    `${view.nameOf(member)} ${dormant ? 'has long been silent, and no longer counts towards the quorum' : 'is no longer dormant'}`,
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
  proposal_opened: ({ proposal, proposer }, view) =>
    `${view.nameOf(proposer)} opened proposal ${proposal}: ${titleOf(proposal, view)}`,
  ballot_cast: ({ proposal, member, choice }, view) =>
    `${view.nameOf(member)} ${choice === 'abstain' ? 'abstained' : `voted ${choice}`} on proposal ${proposal}`,
  proposal_decided({ proposal, outcome, tally, reason, noticeUntil }, view) {
    const verdict = describeOutcome(outcome).replace(/^rejected|^withdrawn/, 'was $&')
    const why = reason ? `: ${withNames(reason, view)}` : ''
    const notice = noticeUntil ? `. It takes effect at ${formatInstant(noticeUntil)}, unless it is called off` : ''
    return `Proposal ${proposal}, “${titleOf(proposal, view)}”, ${verdict} (${describeTally(tally)})${why}${notice}`
  },
  called_off: ({ proposal, by }) => `What proposal ${proposal} had yet to do was called off by proposal ${by}`,
  notice_ended: ({ proposal, applied, reason }, view) =>
    `Proposal ${proposal} ${applied ? 'took effect' : 'could not apply'} after its notice${reason ? `: ${withNames(reason, view)}` : ''}`,
}

/** One sentence for an entry that has been folded into `view`. Given the settings before it, it says what it dropped. */
export function describeEntry({ change }: LogEntry, view: CommunityView, before?: Settings): string {
  return words[change.kind as Change['kind']](change as never, view, before)
}

/** The settings that an entry met, from those before its block and the entries that came before it. */
export function settingsBefore(entry: LogEntry, beforeBlock: Settings, earlier: readonly LogEntry[]): Settings {
  return earlier
    .filter(({ height, seq }) => height === entry.height && seq < entry.seq)
    .toSorted((a, b) => a.seq - b.seq)
    .reduce((settings, { change }) => settingsAfter(settings, change as Change), beforeBlock)
}
