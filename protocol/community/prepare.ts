// What a member means, put in the form that their community's version of the contract takes.

import type { Action, Admission, ProposalAction } from '../../contracts-abi/community.ts'
import { isSameJson } from '../canonical.ts'
import { ForaError } from '../errors.ts'
import { editedList, listEdit } from './settings.ts'
import { isUpgraded, needsUpgrade } from './upgrade.ts'
import type { CommunityView } from './view.ts'

/** Binds a ballot to the proposal that `view` shows, and an admission to the request that it shows. */
export function prepareAction(action: Action, view: CommunityView): Action {
  if ('vote' in action) {
    const { proposal, choice } = action.vote
    const hash = action.vote.hash ?? hashOf(proposal, view)
    // In this order, the contract need not log the payload.
    return { vote: { proposal, choice, ...(hash && { hash }) } }
  }
  if ('propose' in action && action.propose.actions !== undefined) {
    const actions = action.propose.actions.map((one) => prepareProposalAction(one, view))
    return { propose: { ...action.propose, actions } }
  }
  if ('support' in action && 'admit' in action.support) return { support: { admit: bound(action.support.admit, view) } }
  if ('join' in action && !isUpgraded(view) && (action.join.invitation || action.join.reclaim))
    throw needsUpgrade(action.join.reclaim ? 'Getting a seat back' : 'An invitation link')
  if ('support' in action && 'invite' in action.support && !isUpgraded(view)) throw needsUpgrade('An invitation link')
  if ('withdraw' in action && !isUpgraded(view)) throw needsUpgrade('Withdrawing a proposal')
  return action
}

/** Nothing is signed for a proposal that is not there: on the first version, it would count for whatever came next. */
function hashOf(id: number, view: CommunityView): string | undefined {
  const proposal = view.proposal(id)
  if (proposal === undefined) throw new ForaError('refused', 'unknown_proposal', `proposal: there is no proposal ${id}`)
  return proposal.hash
}

export function prepareProposalAction(action: ProposalAction, view: CommunityView): ProposalAction {
  if ('admit' in action) return { admit: bound(action.admit, view) }
  if ('move_seat' in action && isUpgraded(view)) return { move_seat: bound(action.move_seat, view) }
  return isUpgraded(view) ? asEdit(action, view) : forFirstVersion(action, view)
}

function bound(admission: Admission, view: CommunityView): Admission {
  const { member, power } = admission
  if (!isUpgraded(view)) return { member, power }
  const application = view.application(member)
  return { handle: application?.handle, votingKey: application?.votingKey, ...admission }
}

/** Names only what differs, so that the action leaves other decisions standing. A new order has to name the whole. */
function asEdit(action: ProposalAction, { settings }: CommunityView): ProposalAction {
  const editFor = <Item>(before: readonly Item[], after: readonly Item[]): { add: Item[]; drop: Item[] } | false => {
    const edit = listEdit(before, after)
    return !isSameJson(before, after) && isSameJson(editedList(before, edit), after) && edit
  }
  if ('set_rules' in action) {
    const edit = editFor(settings.rules, action.set_rules.rules)
    if (edit) return { edit_rules: edit }
  } else if ('set_seed_hosts' in action) {
    const edit = editFor(settings.seedHosts, action.set_seed_hosts.hosts)
    if (edit) return { edit_seed_hosts: edit }
  } else if ('set_content_kinds' in action) {
    const edit = listEdit(settings.contentKinds, action.set_content_kinds.kinds)
    if (edit.add.length + edit.drop.length > 0) return { edit_content_kinds: edit }
  } else if ('set_profile' in action) {
    const before = new Map(Object.entries(settings.profile))
    const changed = Object.entries(action.set_profile).filter(([field, value]) => before.get(field) !== value)
    if (changed.length > 0) return { edit_profile: Object.fromEntries(changed) }
  }
  return action
}

/** The parameters that the first version lacks. */
export const laterParameters: readonly string[] = ['closeEarly', 'stake', 'dormancy', 'guestThreads']

function forFirstVersion(action: ProposalAction, view: CommunityView): ProposalAction {
  const { rules, seedHosts, contentKinds, profile } = view.settings

  if ('edit_rules' in action) return { set_rules: { rules: editedList(rules, action.edit_rules) } }
  if ('edit_seed_hosts' in action) return { set_seed_hosts: { hosts: editedList(seedHosts, action.edit_seed_hosts) } }
  if ('edit_content_kinds' in action)
    return forFirstVersion({ set_content_kinds: { kinds: editedList(contentKinds, action.edit_content_kinds) } }, view)
  if ('edit_profile' in action) {
    const { name, handle, summary } = action.edit_profile
    return {
      set_profile: {
        name: name ?? profile.name,
        handle: handle ?? profile.handle,
        summary: summary ?? profile.summary,
      },
    }
  }
  if ('invite' in action || 'revoke_invitations' in action) throw needsUpgrade('An invitation link')
  if ('move_seat' in action) throw needsUpgrade('Moving a seat')
  if ('call_off' in action) throw needsUpgrade('Calling a decision off')
  if ('set_content_kinds' in action && action.set_content_kinds.kinds.includes('document'))
    throw needsUpgrade('Allowing documents')
  for (const [name, value] of Object.entries('set_parameters' in action ? action.set_parameters : {})) {
    if (value != null && laterParameters.includes(name)) throw needsUpgrade(`The parameter ${name}`)
    if (typeof value === 'string' && value.includes('/')) throw needsUpgrade(`A fraction such as ${value}`)
  }
  return action
}
