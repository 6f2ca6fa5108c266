import type { Choice } from '../../contracts-abi/community.ts'
import { describeTally, listOf } from '../../protocol/community/describe-actions.ts'
import { describeStatus, settingsShown } from '../../protocol/community/describe-proposal.ts'
import { withNames } from '../../protocol/community/describe-refusal.ts'
import { warningsOnVoting } from '../../protocol/community/overwrites.ts'
import { ForaError } from '../../protocol/errors.ts'
import { openIdentity } from '../member.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { openGovernance } from './open.ts'
import { requireProposal } from './proposals.ts'

export async function vote(session: Session, id: number, choice: Choice): Promise<void> {
  const governance = await openGovernance(session)
  const shown = governance.view().proposal(id)
  if (shown !== undefined && shown.decision === undefined) {
    const warnings = warningsOnVoting(shown, governance.view(), settingsShown(governance, shown))
    for (const warning of warnings) session.tell(`warning: ${oneLine(warning)}`)
  }
  const { height } = await governance.member.vote(id, choice)
  const proposal = requireProposal(governance.view(), id)
  const hosts = governance.onWordOf()
  const ballot = governance.view().ballot(id, (await openIdentity(session)).did)
  if (ballot === undefined || ballot.at.height < height) {
    const claim = `${listOf(hosts ?? ['A host'])} said that your ballot was accepted, but it is not in the log`
    throw new ForaError('untrustworthy', 'not_submitted', `${claim}. Vote through another host, or with --rpc.`)
  }
  const { tally, decision } = proposal
  const status = describeStatus(proposal, governance.now())
  session.print(
    { height, proposal: id, choice, tally, outcome: decision?.outcome ?? 'open', onWordOf: hosts },
    `${hosts ? `By the word of ${listOf(hosts)}, your` : 'Your'} ballot counts from height ${height}: ${describeTally(tally)}.\n` +
      `Proposal ${id}: ${status}${decision?.reason === undefined ? '' : ` (${withNames(decision.reason, governance.view())})`}.`,
  )
}
