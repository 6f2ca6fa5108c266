import type { FC } from 'hono/jsx'
import { count, listOf } from '../../../protocol/community/describe-actions.ts'
import type { Office } from '../../../protocol/community/records.ts'
import { numberKey } from '../../../protocol/records.ts'
import { Card, Facts } from '../../components/blocks.tsx'
import { RuleList } from '../../components/governance/rule-list.tsx'
import { trustWords } from '../../components/governance/trust.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

/** The community at one height. Its links lead to the usual pages, as they were then. */
export const Snapshot: FC = () => {
  const { community, view, head, past = head.height, to } = usePage()
  const { profile, seedHosts } = view.settings
  const { members, totalPower, proposals } = view.summary
  const { records } = community.view()
  const [earlier] = view.records.list('version', { reverse: true, limit: 1, after: numberKey(past) })
  const [later] = records.list('version', { limit: 1, after: numberKey(past) })
  const holders = (office: Office): string => listOf(view.officers(office).map(({ did }) => view.nameOf(did)))
  return (
    <Page
      title={profile.name}
      lead={profile.summary}
      section="history"
      action={
        <a class="button" href={to('/history/compare', { from: past })}>
          Compare with today
        </a>
      }
    >
      <nav class="links" aria-label="Other moments">
        {earlier && <a href={to(`/history/${earlier.height}`)}>← The change before</a>}
        {later && <a href={to(`/history/${later.height}`)}>The change after →</a>}
      </nav>
      <Card title="As it was" more={<span class="soft">Height {past}</span>}>
        <Facts
          rows={[
            [
              'Members',
              <a href={to('/members')}>
                {count(members, 'member')}, holding {count(totalPower, 'vote')}
              </a>,
            ],
            ['Admittors', <a href={to('/officers')}>{holders('admittor')}</a>],
            ['Enforcers', <a href={to('/officers')}>{holders('enforcer')}</a>],
            ['Proposals', <a href={to('/proposals')}>{proposals} so far</a>],
            ['Hosts', <a href={to('/hosts')}>{listOf(seedHosts.map((origin) => new URL(origin).host))}</a>],
            [
              'Public record',
              <span class="links">
                <a href={community.urls.document(past)}>DID document</a>
                <a href={to('/record')}>{trustWords[head.trust][1]}</a>
              </span>,
            ],
          ]}
        />
      </Card>
      <Card title="Rules" more={<a href={to('/rules')}>How it decided</a>}>
        <RuleList />
      </Card>
    </Page>
  )
}
