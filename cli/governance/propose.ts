import { z } from 'zod'
import type { ProposalAction } from '../../contracts-abi/community.ts'
import { describeAction } from '../../protocol/community/describe-actions.ts'
import { describeTerms } from '../../protocol/community/describe-proposal.ts'
import { actionSchema } from '../../protocol/community/input.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { formatDuration } from '../../protocol/time.ts'
import { readDataFile } from '../input/data-file.ts'
import { agreed } from '../input/prompt.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { type ActionFlags, actionsFromFlags } from './action-flags.ts'
import { openGovernance } from './open.ts'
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
  if (flags.dryRun) return session.print({ title, text, actions, changes }, preview)
  session.tell(preview)
  await agreed(session, flags, 'A proposal is public for good. Open it?')

  const { height, proposal } = await governance.member.propose({ title, text, actions })
  const period = formatDuration(view.settings.parameters.votingPeriod)
  const lines = [
    `Proposal ${proposal} opened at height ${height}, for ${period}.`,
    `It needs ${describeTerms(requireProposal(governance.view(), proposal))}.`,
    `Proposing is not voting: fora vote ${proposal} yes`,
  ]
  session.print({ height, proposal }, lines.join('\n'))
}

function readActionsFile(file: string, view: CommunityView): ProposalAction[] {
  return readDataFile(file, z.array(actionSchema(view), 'expected a list of actions'), { numbersAsText: true })
}
