import { existsSync } from 'node:fs'
import { checkChain } from '../../chain-client/check/check.ts'
import type { CommunitySize } from '../../chain-client/check/cost.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import { ForaError } from '../../protocol/errors.ts'
import { chainFileFindings, openChain, openChains, ownAccountFile, refuseProblems } from '../chains.ts'
import { readTextFile } from '../input/text-file.ts'
import { type Session, UsageError } from '../session.ts'
import { table } from '../terminal.ts'

const most = { members: 10_000_000, proposals: 100_000 }

export async function check(session: Session, id: string | undefined, size: CommunitySize): Promise<void> {
  if (size.members < 1 || size.members > most.members || size.proposals > most.proposals) {
    throw new UsageError(`Expected 1 to ${most.members} for --members, and at most ${most.proposals} for --proposals.`)
  }
  const ofFile = chainFileFindings(session)
  const chain = await (id === undefined ? openChain(session) : openChains(session).then((all) => all.get(id))).catch(
    (error: unknown) => {
      // The file of a chain that is dead often lists no node.
      if (error instanceof ForaError) refuseProblems(ofFile)
      throw error
    },
  )
  const file = ownAccountFile(session)
  const hasAccount = session.flags.account !== undefined || existsSync(file)
  const account = hasAccount ? (await openSender(chain, readTextFile(file))).address : undefined
  const report = await checkChain(chain, { upload: { account }, size })
  const problems = [...ofFile, ...report.findings].filter(({ verdict }) => verdict === 'problem')
  const findings = [...ofFile, ...report.nodes, ...report.findings]
  const suits = problems.length === 0
  session.print({ chain: chain.config.id, suits, findings, cost: report.cost }, () => {
    const rows = table(findings.map(({ verdict, subject, detail }) => [verdict, subject, detail]))
    return suits ? `${rows}\n\n${chain.config.id} suits Fora, on its nodes' word. Nothing was spent.` : rows
  })
  if (suits) return
  const subjects = [...new Set(problems.map(({ subject }) => subject))].join(', ')
  throw new ForaError(
    'unsupported',
    'unsuitable_chain',
    `${chain.config.id} does not suit Fora as it is: see ${subjects}.`,
  )
}
