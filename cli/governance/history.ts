import type { Change } from '../../contracts-abi/community.ts'
import { compareViews, type Difference } from '../../protocol/community/compare.ts'
import { describeEntry } from '../../protocol/community/describe-log.ts'
import type { Settings } from '../../protocol/community/records.ts'
import { settingsAfter } from '../../protocol/community/settings.ts'
import type { LogEntry } from '../../protocol/log.ts'
import { formatInstant } from '../../protocol/time.ts'
import type { Session } from '../session.ts'
import { oneLine, table } from '../terminal.ts'
import { type Governance, openGovernance } from './open.ts'

export async function log(session: Session, { limit }: { readonly limit?: number }): Promise<void> {
  const governance = await openGovernance(session)
  const all = governance.entries()
  const entries = all.slice(Math.max(0, all.length - (limit ?? all.length)))
  session.print(entries.map(withoutText), () => describeEntries(entries, governance))
}

export function withoutText({ text: _, ...entry }: LogEntry): Omit<LogEntry, 'text'> {
  return entry
}

/** A block's height and time stand only beside its first entry. */
export function describeEntries(entries: readonly LogEntry[], history: Pick<Governance, 'view' | 'entries'>): string {
  const view = history.view()
  const met = new Map<number, Settings>()
  let settings = history.view(view.summary.founded.height).settings
  for (const { seq, change } of history.entries()) {
    const after = settingsAfter(settings, change as Change)
    if (after !== settings) met.set(seq, settings)
    settings = after
  }
  const rows = entries.map((entry, index) => [
    ...(entries[index - 1]?.height === entry.height ? ['', ''] : [`${entry.height}`, formatInstant(entry.time)]),
    describeEntry(entry, view, met.get(entry.seq)),
  ])
  return table([['Height', 'Time', 'What happened'], ...rows])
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
  if (before !== undefined && after !== undefined) return `~ ${subject}: ${before || 'none'} → ${after || 'none'}`
  const value = before ?? after
  return `${before === undefined ? '+' : '-'} ${subject}${value ? `: ${value}` : ''}`
}
