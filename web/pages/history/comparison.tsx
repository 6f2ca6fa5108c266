import type { Child, FC } from 'hono/jsx'
import type { Difference } from '../../../protocol/community/compare.ts'
import { instantOf } from '../../../protocol/time.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager } from '../../components/pager.tsx'
import { Dated } from '../../components/times.tsx'
import { numberIn, usePage } from '../../page-context.ts'
import { CompareForm } from './moment-forms.tsx'
import { blockAt } from './moments.ts'

const pageSize = 100

function readable(value: string): Child {
  const [, due] = /^due ([\d-]+T[\d:]+Z)$/.exec(value) ?? []
  return due === undefined ? (
    value
  ) : (
    <>
      due <Dated at={instantOf(Date.parse(due))} />
    </>
  )
}

export const Comparison: FC<{ from: number; until: number; differences: readonly Difference[] }> = ({
  from,
  until,
  differences,
}) => {
  const { community, url, to } = usePage()
  const start = numberIn(url, 'after') ?? 0
  const shown = differences.slice(start, start + pageSize)
  const moment = (height: number): ReturnType<FC> => (
    <a href={to(`/history/${height}`)}>
      <Dated at={blockAt(community, height).time} />
    </a>
  )
  return (
    <Page
      title="What changed"
      section="history"
      still
      lead={
        <>
          Between {moment(from)} and {moment(until)}.
        </>
      }
      aside={<CompareForm />}
    >
      {shown.length === 0 && <Empty title="Nothing changed">The community was the same at both moments.</Empty>}
      {[...new Set(shown.map(({ topic }) => topic))].map((topic) => (
        <Card title={topic}>
          <ul class="rows">
            {shown
              .filter((difference) => difference.topic === topic)
              .map(({ subject, before, after }) => (
                <li class="difference">
                  <bdi>{topic === 'Bans' ? subject.replace(/^post [0-9a-f]+$/, 'A post') : subject}</bdi>
                  <span>
                    {before !== undefined && (
                      <del>
                        <span class="unseen">was: </span>
                        {readable(before) || 'gone'}
                      </del>
                    )}{' '}
                    {after !== undefined && (
                      <ins>
                        <span class="unseen">became: </span>
                        {readable(after) || 'new'}
                      </ins>
                    )}
                  </span>
                </li>
              ))}
          </ul>
        </Card>
      ))}
      <Pager next={start + pageSize < differences.length ? `${start + pageSize}` : undefined} label="More changes" />
    </Page>
  )
}
