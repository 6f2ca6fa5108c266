import type { Choice } from '../../contracts-abi/community.ts'
import { describeTally } from '../../protocol/community/describe-actions.ts'
import { describeStatus } from '../../protocol/community/describe-proposal.ts'
import { withNames } from '../../protocol/community/describe-refusal.ts'
import type { Session } from '../session.ts'
import { openGovernance } from './open.ts'
import { requireProposal } from './proposals.ts'

export async function vote(session: Session, id: number, choice: Choice): Promise<void> {
  const governance = await openGovernance(session)
  const { height } = await governance.member.vote(id, choice)
  const proposal = requireProposal(governance.view(), id)
  const { tally, decision } = proposal
  const status = describeStatus(proposal, governance.now())
  session.print(
    { height, proposal: id, choice, tally, outcome: decision?.outcome ?? 'open' },
    `Your ballot counts from height ${height}: ${describeTally(tally)}.\n` +
      `Proposal ${id}: ${status}${decision?.reason === undefined ? '' : ` (${withNames(decision.reason, governance.view())})`}.`,
  )
}
