import type { FC } from 'hono/jsx'
import type { Change } from '../../../contracts-abi/community.ts'
import { describeEntry, settingsBefore } from '../../../protocol/community/describe-log.ts'
import type { Settings } from '../../../protocol/community/records.ts'
import { settingKinds } from '../../../protocol/community/settings.ts'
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

/** For an entry that replaces a whole list or the profile: what it replaced. */
function overwritten(community: PageContext['community'], entry: LogEntry): Settings | undefined {
  const kinds = Object.values(settingKinds).find(([whole]) => whole === entry.change.kind)
  if (kinds === undefined) return undefined
  const { settings } = community.view(Math.max(community.view().summary.founded.height, entry.height - 1))
  return settingsBefore(entry, settings, community.log.entries({ after: entry.seq, limit: 20, reverse: true, kinds }))
}

function toneOf(change: Change): string {
  if (change.kind === 'proposal_decided') return change.outcome === 'passed' ? 'good' : 'bad'
  return change.kind === 'banned' || change.kind === 'member_removed' ? 'bad' : ''
}

export const Timeline: FC<{ entries: readonly LogEntry[]; extra?: FC<{ change: Change }> }> = ({
  entries,
  extra: Extra,
}) => {
  const { community, view, to } = usePage()
  return (
    <ol class="timeline" id="timeline">
      {entries.map((entry) => {
        const change = entry.change as Change
        return (
          <li class={toneOf(change)} id={`entry-${entry.seq}`}>
            <p dir="auto">
              <Described words={describeEntry(entry, view, overwritten(community, entry))} fields={change} />
            </p>
            <div class="meta">
              <Dated at={entry.time} />
              <a href={to(`/history/${entry.height}`)} title={`Height ${entry.height}`}>
                As it was then
              </a>
              {'proposal' in change && change.proposal != null && (
                <a href={to(`/proposals/${change.proposal}`)}>Proposal {change.proposal}</a>
              )}
              {Extra && <Extra change={change} />}
            </div>
          </li>
        )
      })}
    </ol>
  )
}
