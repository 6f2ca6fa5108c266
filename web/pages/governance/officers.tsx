import type { FC } from 'hono/jsx'
import { count, describeParameters } from '../../../protocol/community/describe-actions.ts'
import type { Office } from '../../../protocol/community/records.ts'
import { Card } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { MemberRow, offices } from '../../components/people.tsx'
import { usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'

const duties: Readonly<Record<Office, string>> = {
  admittor: 'They let newcomers in, and grant votes out of a budget that the members set.',
  enforcer: 'They remove posts and ban people, always with a public reason.',
}

export const Officers: FC = () => {
  const { view, viewer, to } = usePage()
  const { parameters } = view.settings
  const propose = viewer?.mayVote && (
    <p class="links">
      <a href={to('/propose/appoint')}>Propose an officer</a>
      <a href={to('/propose/dismiss')}>Propose removing one</a>
    </p>
  )
  return (
    <Page title="Officers" section="members" lead="The members elect them, and can remove them by vote at any time.">
      {offices.map((office) => {
        const rule = `${office}sDecide` as const
        const officers = view.officers(office)
        return (
          <Card id={office} title={`${capitalised(office)}s`}>
            <p class="soft">
              {duties[office]} {describeParameters({ [rule]: parameters[rule] })[0]?.join(' ')}.
            </p>
            {officers.length === 0 && (
              <p class="note">Nobody holds this office, so these things are decided by vote.</p>
            )}
            <ul class="rows">
              {officers.map(({ did, budget = 0 }) => {
                const member = view.member(did)
                return (
                  member && (
                    <MemberRow
                      member={member}
                      detail={office === 'admittor' ? `${count(budget, 'vote')} to grant` : ''}
                    />
                  )
                )
              })}
            </ul>
          </Card>
        )
      })}
      {propose}
    </Page>
  )
}
