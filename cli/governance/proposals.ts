import { count, describeAction, describeTally } from '../../protocol/community/describe-actions.ts'
import {
  describeStatus,
  describeTerms,
  describeWait,
  settingsMet,
  settingsShown,
} from '../../protocol/community/describe-proposal.ts'
import { withNames } from '../../protocol/community/describe-refusal.ts'
import { warningsOnVoting } from '../../protocol/community/overwrites.ts'
import type { Proposal } from '../../protocol/community/records.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { forFeeds } from '../../protocol/community/withheld.ts'
import { ForaError } from '../../protocol/errors.ts'
import { formatInstant } from '../../protocol/time.ts'
import type { Session } from '../session.ts'
import { indent, oneLine, table } from '../terminal.ts'
import { type Governance, openGovernance } from './open.ts'

interface ProposalsFlags {
  readonly open?: boolean
  readonly limit: number
  readonly height?: number
}

export function requireProposal(view: CommunityView, id: number): Proposal {
  const proposal = view.proposal(id)
  if (proposal !== undefined) return proposal
  throw new ForaError('notFound', 'unknown_proposal', `There is no proposal ${id}. \`fora proposals\` lists them.`)
}

export async function proposals(session: Session, id: number | undefined, flags: ProposalsFlags): Promise<void> {
  const governance = await openGovernance(session)
  const view = governance.view(flags.height)
  // At a past height no time is left of anything.
  const status = (proposal: Proposal): string =>
    flags.height !== undefined && proposal.decision === undefined ? 'open' : describeStatus(proposal, governance.now())
  if (id !== undefined) {
    const proposal = requireProposal(view, id)
    return session.print({ ...proposal, ballots: view.ballots(id) }, () =>
      details(proposal, status(proposal), view, governance),
    )
  }
  const list = flags.open
    ? view.openProposals().reverse().slice(0, flags.limit)
    : view.proposals({ limit: flags.limit })
  const rows = list.map((one) => [
    `${one.id}`,
    status(one),
    describeTally(one.tally),
    view.nameOf(one.proposer),
    forFeeds(one, view).title,
  ])
  session.print(list, list.length === 0 ? 'No proposals.' : table([['#', 'Status', 'Tally', 'By', 'Title'], ...rows]))
}

function details(proposal: Proposal, status: string, view: CommunityView, governance: Governance): string {
  const { id, title, text, proposer, opened, decision, tally } = proposal
  const met = settingsMet(governance, proposal, view)
  const changes = proposal.actions.map((action) => `  - ${oneLine(describeAction(action, view, met))}`)
  const warnings = decision ? [] : warningsOnVoting(proposal, view, settingsShown(governance, proposal))
  const reason = decision?.enactment?.reason ?? decision?.reason
  const ballots = view
    .ballots(id)
    .map(({ member, choice, power }) => [view.nameOf(member), choice, count(power, 'vote')])
  const facts = [
    ['Opened', `${formatInstant(opened.time)} by ${view.nameOf(proposer)}, at height ${opened.height}`],
    [
      'Status',
      `${status}${decision ? ` at height ${decision.height}` : ''}${reason ? `: ${withNames(reason, view)}` : ''}`,
    ],
    ['Tally', describeTally(tally)],
    ['Needs', describeTerms(proposal)],
  ]
  return [
    `Proposal ${id}: ${oneLine(title)}`,
    table(facts),
    indent(text, '  | '),
    changes.length > 0 && ['Changes:', ...changes].join('\n'),
    decision === undefined && describeWait(proposal, view.settings),
    ...warnings.map((warning) => `Warning: ${oneLine(warning)}`),
    ballots.length > 0 && `Ballots:\n${indent(table(ballots))}`,
  ]
    .filter(Boolean)
    .join('\n\n')
}
