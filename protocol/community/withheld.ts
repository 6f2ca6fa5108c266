// A banned member may still propose, so that no enforcer can stop their own removal. But they get no audience by it.
import type { ProposalAction } from '../../contracts-abi/community.ts'
import type { Proposal } from './records.ts'
import type { CommunityView } from './view.ts'

/** Actions whose description holds nothing that the proposer wrote. */
const wordless: ReadonlySet<string> = new Set([
  ...['set_parameters', 'set_power', 'set_budget', 'appoint', 'dismiss', 'admit', 'decline', 'call_off'],
  ...['set_content_kinds', 'edit_content_kinds', 'migrate', 'dissolve', 'invite', 'revoke_invitations', 'move_seat'],
])

const isWordless = (action: ProposalAction): boolean =>
  'unban' in action ? action.unban.of !== 'guest' : Object.keys(action).every((kind) => wordless.has(kind))

/** Once it has passed, its words are the community's. */
export function isWithheld(proposal: Pick<Proposal, 'proposer' | 'decision'>, view: CommunityView): boolean {
  return proposal.decision?.outcome !== 'passed' && view.ban('member', proposal.proposer) !== undefined
}

export const withheldTitle = 'Text withheld: its proposer is banned'

/** A proposal as lists, feeds, notifications and the fediverse show it. */
export function forFeeds(proposal: Proposal, view: CommunityView): Proposal {
  if (!isWithheld(proposal, view)) return proposal
  return { ...proposal, title: withheldTitle, text: '', actions: proposal.actions.filter(isWordless) }
}
