import type { FC } from 'hono/jsx'
import type { Change } from '../../../contracts-abi/community.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { ScriptedForm, Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager } from '../../components/pager.tsx'
import { usePage } from '../../page-context.ts'
import { entriesOf, Timeline } from '../history/timeline.tsx'

export const Moderation: FC = () => {
  const { items, next } = entriesOf(usePage(), [
    'banned',
    'unbanned',
    'member_removed',
    'domain_blocked',
    'domain_unblocked',
  ])
  return (
    <Page
      title="Moderation log"
      section="history"
      lead="Every ban and removal, with who decided it and why. Nobody can edit this list."
    >
      {items.length === 0 ? (
        <Empty title="Nobody has been banned">And no post has been removed.</Empty>
      ) : (
        <Card id="log">
          <Timeline entries={items} extra={Remedy} />
        </Card>
      )}
      <Pager next={next} label="Earlier" />
    </Page>
  )
}

const Remedy: FC<{ change: Change }> = ({ change }) => {
  const { view, viewer, to } = usePage()
  if (change.kind !== 'banned' || view.ban(change.of, change.target) === undefined) return null
  const { of, target } = change
  return (
    <>
      {viewer?.mayVote && (
        <a href={to('/propose/unban', { of, target: of === 'member' ? view.nameOf(target) : target })}>
          Propose lifting it
        </a>
      )}
      {viewer?.holds('enforcer') && (
        <ScriptedForm
          name="support"
          id={`unban-${encodeURIComponent(target)}`}
          class="inline"
          values={{ measure: 'unban', of, target }}
        >
          <Submit class="quiet">Lift it</Submit>
        </ScriptedForm>
      )}
    </>
  )
}
