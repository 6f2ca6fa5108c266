import { z } from 'zod'
import type { ProposalAction } from '../../contracts-abi/community.ts'
import type { ProposalDraft } from '../../library/member.ts'
import { describeAction } from '../../protocol/community/describe-actions.ts'
import { describeTerms, describeWait } from '../../protocol/community/describe-proposal.ts'
import { actionSchema } from '../../protocol/community/input.ts'
import { warningsOnOpening } from '../../protocol/community/overwrites.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { formatDuration } from '../../protocol/time.ts'
import { readDataFile } from '../input/data-file.ts'
import { agreed } from '../input/prompt.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { type ActionFlags, actionsFromFlags } from './action-flags.ts'
import { type Governance, openGovernance } from './open.ts'
import { requireProposal } from './proposals.ts'

interface ProposeFlags extends ActionFlags {
  readonly title: string
  readonly text?: string
  readonly actions?: string
  readonly dryRun?: boolean
  readonly yes?: boolean
}

export async function propose(session: Session, flags: ProposeFlags): Promise<void> {
  const governance = await openGovernance(session)
  const view = governance.view()
  const { title, text = '' } = flags
  const fromFile = flags.actions === undefined ? [] : readActionsFile(session.path(flags.actions), view)
  const actions = [...fromFile, ...actionsFromFlags(flags, view)]
  const changes = actions.map((action) => describeAction(action, view))
  const preview =
    changes.length === 0
      ? 'This is a resolution: it goes on record, and changes nothing else.'
      : ['If it passes, all of this takes effect together:', ...changes.map((change) => `  - ${oneLine(change)}`)].join(
          '\n',
        )
  for (const warning of warningsOnOpening(actions, view)) session.tell(`warning: ${warning}`)
  if (flags.dryRun) return session.print({ title, text, actions, changes }, preview)
  session.tell(preview)
  await agreed(session, flags, 'A proposal is public for good. Open it?')

  await openProposal(session, governance, { title, text, actions })
}

export async function openProposal(session: Session, governance: Governance, draft: ProposalDraft): Promise<void> {
  const { height, proposal: id } = await governance.member.propose(draft)
  const view = governance.view()
  const proposal = requireProposal(view, id)
  const lines = [
    `Proposal ${id} opened at height ${height}, for ${formatDuration(proposal.closesAt - proposal.opened.time)}.`,
    `It needs ${describeTerms(proposal)}.`,
    describeWait(proposal, view.settings),
    `Proposing is not voting: fora vote ${id} yes`,
  ]
  session.print({ height, proposal: id }, lines.filter(Boolean).join('\n'))
}

export async function withdraw(session: Session, proposal: number): Promise<void> {
  const { height } = await (await openGovernance(session)).member.withdraw(proposal)
  session.print({ height, proposal }, `Proposal ${proposal} is withdrawn, as of height ${height}. It stays on record.`)
}

function readActionsFile(file: string, view: CommunityView): ProposalAction[] {
  return readDataFile(file, z.array(actionSchema(view), 'expected a list of actions'), { numbersAsText: true })
}
