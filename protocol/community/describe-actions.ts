// Governance in plain words, the same in the terminal, on pages and in fediverse posts. It returns text, never markup.

import type {
  Bannable,
  BodyRule,
  Effect,
  Measure,
  ParameterChanges,
  Parameters,
  ProposalAction,
  Share,
  Tally,
} from '../../contracts-abi/community.ts'
import { releaseOf } from '../../contracts-abi/releases.ts'
import { formatDuration } from '../time.ts'
import type { Settings } from './records.ts'
import { type ListEdit, listEdit } from './settings.ts'
import { formatShare, percentOf } from './share.ts'
import type { CommunityView } from './view.ts'

type Names = Pick<CommunityView, 'nameOf'>
type Scene = Names & { readonly settings: Settings }

type Variant<Union, Name extends PropertyKey> = Union extends Record<Name, infer Fields> ? Fields : never
type VariantName<Union> = Union extends unknown ? keyof Union : never
type Describers<Union> = {
  readonly [Name in VariantName<Union>]: (fields: Variant<Union, Name>, view: Scene) => string
}

function describeVariant<Union extends object>(describers: Describers<Union>, value: Union, view: Scene): string {
  const [name, fields] = Object.entries(value)[0] as [VariantName<Union>, never]
  return describers[name](fields, view)
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

export function listOf(items: readonly string[]): string {
  return items.length < 2 ? (items[0] ?? 'none') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`
}

export function describeTally({ yes, no, abstain }: Tally): string {
  return `${yes} yes, ${no} no, ${abstain} abstaining`
}

export function describeTarget(of: Bannable, target: string, view: Names): string {
  if (of === 'post') return `post ${target.slice(0, 8)}`
  return of === 'guest' ? `the guest ${target}` : view.nameOf(target)
}

export function describeEffect(effect: Effect, member: string): string {
  if (effect === 'loss') return `${member} loses the right to vote`
  if (effect === 'restore') return `${member} may vote again`
  return 'grant' in effect
    ? `${member} gains ${count(effect.grant, 'vote')}`
    : `The seat of ${member} moves to a new account`
}

type Settable = { readonly [Name in keyof ParameterChanges]-?: NonNullable<ParameterChanges[Name]> }

type Thresholds = Pick<Settable, 'parametersThreshold' | 'rulesThreshold' | 'electionsThreshold'>

const threshold = (share: Share): string => (percentOf(share) === 50 ? 'a majority' : `${formatShare(share)} yes`)
const allowed = (value: boolean): string => (value ? 'allowed' : 'not allowed')
const bodyRule = (rule: BodyRule): string => {
  if (typeof rule === 'string') return rule === 'majority' ? 'a majority of them' : 'all of them'
  return rule.at_least === 1 ? 'any one of them' : `any ${rule.at_least} of them`
}
const enrolments = { admittors: 'admittors decide', vote: 'members vote', open: 'open to all, without a vote at first' }
const guestThreads = { closed: 'not allowed', held: 'held until an enforcer lets them in', open: 'allowed' }

const parameterWords: { readonly [Name in keyof Settable]: readonly [string, (value: Settable[Name]) => string] } = {
  votingPeriod: ['Voting period', formatDuration],
  delay: ['Delay on changes to who may vote', formatDuration],
  quorum: ['Quorum', (share) => `${formatShare(share)} of all votes`],
  parametersThreshold: ['To change parameters', threshold],
  rulesThreshold: ['To change rules', threshold],
  electionsThreshold: ['To elect or remove', threshold],
  changeVote: ["Changing one's vote", allowed],
  closeEarly: ['Voting ends early', (early) => (early ? 'once the outcome is certain' : 'only if everyone has voted')],
  stake: ['An ordinary member holds', (votes) => count(votes, 'vote')],
  dormancy: ['Silent members leave the quorum after', formatDuration],
  enrolment: ['Joining', (enrolment) => enrolments[enrolment]],
  admittorsDecide: ['Admittors act by', bodyRule],
  enforcersDecide: ['Enforcers act by', bodyRule],
  verifyOnChain: ['Ballots are checked against', (onChain) => (onChain ? "members' identities" : 'registered keys')],
  guestReplies: ['Replies from the fediverse', allowed],
  guestThreads: ['New threads from the fediverse', (setting) => guestThreads[setting]],
}

export function flattenParameters({ thresholds, ...rest }: Parameters): Omit<Parameters, 'thresholds'> & Thresholds {
  const { parameters: parametersThreshold, rules: rulesThreshold, elections: electionsThreshold } = thresholds
  return { ...rest, parametersThreshold, rulesThreshold, electionsThreshold }
}

/** A label and a value for each parameter that is given. */
export function describeParameters(values: ParameterChanges): [label: string, value: string][] {
  return Object.entries(parameterWords).flatMap(([name, [label, describe]]): [string, string][] => {
    const value = values[name as keyof Settable]
    return value === undefined || value === null ? [] : [[label, describe(value as never)]]
  })
}

const sharedWords = {
  admit: ({ member, power, handle }, view) => `Admit ${handle ?? view.nameOf(member)} with ${count(power, 'vote')}`,
  invite: ({ keys, power, lifetime }) =>
    `Issue ${count(keys.length, 'invitation link')}, each admitting one person with ${count(power, 'vote')}, for ${formatDuration(lifetime)}`,
  decline: ({ member }, view) => `Decline to let ${view.nameOf(member)} join`,
  ban: ({ of, target, reason }, view) => `Ban ${describeTarget(of, target, view)}: ${reason}`,
  unban: ({ of, target }, view) => `Lift the ban on ${describeTarget(of, target, view)}`,
} satisfies Partial<Describers<Measure>>

const measureWords: Describers<Measure> = {
  ...sharedWords,
  grant: ({ member, power }, view) => `Grant ${count(power, 'vote')} to ${view.nameOf(member)}`,
  remove: ({ member }, view) => `Remove the newcomer ${view.nameOf(member)}`,
}

const contentNouns = { text: 'text', image: 'pictures', document: 'PDF documents' }

function describeEdit<Item>(edit: ListEdit<Item>, drop: (item: Item) => string, add: (item: Item) => string): string {
  return [...edit.drop.map(drop), ...edit.add.map(add)].join('; ')
}

function describeRulesEdit(edit: ListEdit<string>): string {
  return describeEdit(
    edit,
    (rule) => `Drop the rule “${rule}”`,
    (rule) => `Add the rule “${rule}”`,
  )
}

const actionWords: Describers<ProposalAction> = {
  ...sharedWords,
  set_parameters(changes, view) {
    const before = new Map(describeParameters(flattenParameters(view.settings.parameters)))
    const described = describeParameters(changes).map(
      ([label, value]) => `${label}: ${before.get(label) ?? 'not set'} → ${value}`,
    )
    return described.join('; ')
  },
  edit_rules: describeRulesEdit,
  edit_seed_hosts: (edit) =>
    describeEdit(
      edit,
      (host) => `Stop using the host ${host}`,
      (host) => `Add the host ${host}`,
    ),
  edit_content_kinds: (edit) =>
    describeEdit(
      edit,
      (kind) => `Stop allowing ${contentNouns[kind]}`,
      (kind) => `Allow ${contentNouns[kind]}`,
    ),
  edit_profile: ({ name, handle, summary }) =>
    [
      name != null && `Call the community “${name}”`,
      handle != null && `Change its short name to ${handle}`,
      summary != null && `Describe it as “${summary}”`,
    ]
      .filter(Boolean)
      .join('; '),
  set_rules: ({ rules }, view) =>
    describeRulesEdit(listEdit(view.settings.rules, rules)) || 'Keep the rules, in a new order',
  set_profile: ({ name, handle, summary }) => `Call the community “${name}” (${handle}), described as “${summary}”`,
  set_content_kinds: ({ kinds }) => `Allow these kinds of content: ${listOf(kinds)}`,
  set_seed_hosts: ({ hosts }, view) => `Change the hosts from ${listOf(view.settings.seedHosts)} to ${listOf(hosts)}`,
  block_domain: ({ domain }) => `Block ${domain}`,
  unblock_domain: ({ domain }) => `Stop blocking ${domain}`,
  appoint: ({ member, office }, view) => `Appoint ${view.nameOf(member)} as ${office}`,
  dismiss: ({ member, office, forCause }, view) =>
    `Remove ${view.nameOf(member)} as ${office}${forCause ? ' for cause, cancelling their pending changes to votes' : ''}`,
  set_budget: ({ member, budget }, view) => `Let ${view.nameOf(member)} grant up to ${count(budget, 'vote')}`,
  set_power: ({ member, power }, view) => `Set the voting power of ${view.nameOf(member)} to ${power}`,
  approve_channel: ({ registry, channel, maxKeyAge }) =>
    `Take voting keys from ${registry} over ${channel}, each counting for ${formatDuration(maxKeyAge)}`,
  revoke_channel: ({ registry }) =>
    `Stop taking voting keys from ${registry}; its members' registered keys count instead`,
  revoke_invitations: ({ batch }) => `Revoke the unused invitation links of batch ${batch}`,
  move_seat: ({ member, handle }, view) =>
    `Give the name, votes and offices of ${handle ?? view.nameOf(member)} to the new account that claims them, unless the old one objects`,
  call_off: ({ proposal }) => `Call off whatever proposal ${proposal} has yet to do`,
  migrate({ codeId, checksum }) {
    const version = releaseOf('community', checksum)
    const known =
      version === undefined
        ? 'It is NO release of Fora known here, and could do anything'
        : `It is version ${version} of Fora's contract`
    return `Replace the contract's code with code ${codeId}, whose checksum is ${checksum}. ${known}`
  },
  dissolve: () => 'Dissolve the community for good',
}

/** What an action would change. For a past proposal, give the settings from before it opened. */
export function describeAction(
  action: ProposalAction,
  view: CommunityView,
  settings: Settings = view.settings,
): string {
  return describeVariant(actionWords, action, { nameOf: (did) => view.nameOf(did), settings })
}

export function describeMeasure(measure: Measure, view: CommunityView): string {
  return describeVariant(measureWords, measure, view)
}
