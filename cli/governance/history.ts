import { compareViews, type Difference } from '../../protocol/community/compare.ts'
import { describeEntry } from '../../protocol/community/describe-log.ts'
import { formatInstant } from '../../protocol/time.ts'
import type { Session } from '../session.ts'
import { oneLine, table } from '../terminal.ts'
import { openGovernance } from './open.ts'

export async function log(session: Session, { limit }: { readonly limit?: number }): Promise<void> {
  const governance = await openGovernance(session)
  const all = governance.entries()
  const entries = all.slice(Math.max(0, all.length - (limit ?? all.length)))
  session.print(
    entries.map(({ text: _, ...entry }) => entry),
    () =>
      table([
        ['Height', 'Time', ''],
        ...entries.map((entry) => [
          `${entry.height}`,
          formatInstant(entry.time),
          describeEntry(entry, governance.view()),
        ]),
      ]),
  )
}

export async function diff(session: Session, from: number, to: number | undefined): Promise<void> {
  const governance = await openGovernance(session)
  const differences = compareViews(governance.view(from), governance.view(to))
  const lines = differences.flatMap((difference, index) => [
    ...(differences[index - 1]?.topic === difference.topic ? [] : [difference.topic]),
    `  ${oneLine(describeDifference(difference))}`,
  ])
  session.print(differences, lines.join('\n') || 'Nothing changed.')
}

function describeDifference({ subject, before, after }: Difference): string {
  if (before === undefined) return `+ ${subject}: ${after}`
  return after === undefined ? `- ${subject}: ${before}` : `~ ${subject}: ${before} → ${after}`
}
