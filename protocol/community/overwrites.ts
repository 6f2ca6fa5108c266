// On the first version of the contract an action replaces a whole list or profile, and with it other decisions.
import type { ProposalAction } from '../../contracts-abi/community.ts'
import { isSameJson } from '../canonical.ts'
import { describeAction, listOf } from './describe-actions.ts'
import type { Proposal, Settings } from './records.ts'
import { isUpgraded } from './upgrade.ts'
import type { CommunityView } from './view.ts'

const replaced: Readonly<Record<string, readonly [keyof Settings, string]>> = {
  set_rules: ['rules', 'the rules'],
  set_seed_hosts: ['seedHosts', 'the hosts'],
  set_content_kinds: ['contentKinds', 'what may be posted'],
  set_profile: ['profile', 'the name and description'],
}

/** How many open proposals are searched for one that competes. */
const mostRivals = 200

/** What to tell someone before they open a proposal with these actions. */
export function warningsOnOpening(actions: readonly ProposalAction[], view: CommunityView, own?: number): string[] {
  if (isUpgraded(view)) return []
  const kinds = actions.flatMap((action) => Object.keys(action)).filter((kind) => kind in replaced)
  const open = kinds.length === 0 ? [] : view.openProposals({ limit: mostRivals })
  return kinds.flatMap((kind) => {
    const rivals = open.filter(({ id, actions }) => id !== own && actions.some((action) => kind in action))
    if (rivals.length === 0) return []
    const others = listOf(rivals.map(({ id }) => `proposal ${id}`))
    return `This replaces ${replaced[kind]?.[1]} as a whole, and so does ${others}. The last to pass wipes out the change of any other.`
  })
}

/** What to tell someone before they vote on an open proposal. `shown` are the settings that it was written against. */
export function warningsOnVoting({ id, actions, hash }: Proposal, view: CommunityView, shown: Settings): string[] {
  if (hash !== undefined) return []
  const stale = actions.flatMap((action) => {
    const [setting, name] = replaced[Object.keys(action)[0] ?? ''] ?? []
    if (setting === undefined || isSameJson(shown[setting], view.settings[setting])) return []
    return `Another decision has changed ${name} since this was opened, and this would overwrite it. As things stand: ${describeAction(action, view)}.`
  })
  return [...stale, ...warningsOnOpening(actions, view, id)]
}
