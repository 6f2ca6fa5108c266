import type { Child, FC } from 'hono/jsx'
import { describeParameters, flattenParameters, listOf } from '../../../protocol/community/describe-actions.ts'
import { Card, Facts } from '../../components/blocks.tsx'
import { RuleList } from '../../components/governance/rule-list.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { textIn, usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'

export const Rules: FC = () => {
  const { view, viewer, url, to } = usePage()
  const { parameters, contentKinds } = view.settings
  const change = (kind: string): Child =>
    viewer?.mayVote ? <a href={to(`/propose/${kind}`)}>Propose a change</a> : null
  const blocked = paged(
    (limit) => view.records.list('blockedDomain', { after: textIn(url, 'after'), limit }),
    (domain) => domain,
  )
  const rows = [
    ...describeParameters(flattenParameters(parameters)),
    ['Allowed content', listOf(contentKinds)] as const,
  ]
  return (
    <Page title="Rules" section="about" lead="The members chose all of this, and only a vote can change it.">
      <Card id="rules" title="How we treat each other" more={change('set_rules')}>
        <RuleList />
      </Card>
      <Card id="parameters" title="How we decide" more={change('set_parameters')}>
        <Facts rows={rows.map(([label, value]) => [label, capitalised(value)])} />
      </Card>
      {blocked.items.length > 0 && (
        <Card id="blocked" title="Blocked servers" more={change('unblock_domain')}>
          <ul class="rows">
            {blocked.items.map((domain) => (
              <li>{domain}</li>
            ))}
          </ul>
          <Pager next={blocked.next} label="More blocked servers" />
        </Card>
      )}
    </Page>
  )
}
