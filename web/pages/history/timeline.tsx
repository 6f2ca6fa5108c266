import type { FC } from 'hono/jsx'
import type { Change } from '../../../contracts-abi/community.ts'
import { describeEntry } from '../../../protocol/community/describe-log.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import { Described } from '../../components/governance/described.tsx'
import { paged, pageSize } from '../../components/pager.tsx'
import { Dated } from '../../components/times.tsx'
import { numberIn, type PageContext, usePage } from '../../page-context.ts'

/** Newest first. Each kind is read through its index, so a rare one costs no scan of the whole log. */
export function entriesOf({ community, url }: PageContext, kinds?: readonly Change['kind'][]): Paged<LogEntry> {
  const query = { after: numberIn(url, 'after'), limit: pageSize + 1, reverse: true }
  const entries =
    kinds?.flatMap((kind) => community.log.entries({ ...query, kinds: [kind] })) ?? community.log.entries(query)
  return paged(
    () => entries.sort((a, b) => b.seq - a.seq),
    ({ seq }) => seq,
  )
}

function toneOf(change: Change): string {
  if (change.kind === 'proposal_decided') return change.outcome === 'passed' ? 'good' : 'bad'
  return change.kind === 'banned' || change.kind === 'member_removed' ? 'bad' : ''
}

export const Timeline: FC<{ entries: readonly LogEntry[]; extra?: FC<{ change: Change }> }> = ({
  entries,
  extra: Extra,
}) => {
  const { view, to } = usePage()
  return (
    <ol class="timeline" id="timeline">
      {entries.map((entry) => {
        const change = entry.change as Change
        return (
          <li class={toneOf(change)} id={`entry-${entry.seq}`}>
            <p dir="auto">
              <Described words={describeEntry(entry, view)} fields={change} />
            </p>
            <div class="meta">
              <Dated at={entry.time} />
              <a href={to(`/history/${entry.height}`)} title={`Height ${entry.height}`}>
                As it was then
              </a>
              {'proposal' in change && <a href={to(`/proposals/${change.proposal}`)}>Proposal {change.proposal}</a>}
              {Extra && <Extra change={change} />}
            </div>
          </li>
        )
      })}
    </ol>
  )
}
