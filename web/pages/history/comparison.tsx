import type { Child, FC } from 'hono/jsx'
import type { Difference } from '../../../protocol/community/compare.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import { instantOf } from '../../../protocol/time.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager } from '../../components/pager.tsx'
import { Dated } from '../../components/times.tsx'
import { usePage } from '../../page-context.ts'
import { CompareForm } from './moment-forms.tsx'
import { blockAt } from './moments.ts'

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

export const Comparison: FC<{ from: number; until: number; differences: Paged<Difference> }> = ({
  from,
  until,
  differences: { items: shown, next },
}) => {
  const { community, url, to } = usePage()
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
      {shown.length === 0 && next === undefined && !url.searchParams.has('after') && (
        <Empty title="Nothing changed">The community was the same at both moments.</Empty>
      )}
      {shown.length === 0 && url.searchParams.has('after') && <Empty title="Nothing further in this stretch" />}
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
      <Pager next={next} label="More changes" />
    </Page>
  )
}
