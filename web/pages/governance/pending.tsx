import type { FC } from 'hono/jsx'
import { describeEffect, listOf } from '../../../protocol/community/describe-actions.ts'
import type { PendingChange } from '../../../protocol/community/records.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Empty } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { Avatar } from '../../components/people.tsx'
import { Dated, When } from '../../components/times.tsx'
import { numberIn, usePage } from '../../page-context.ts'

export const Pending: FC = () => {
  const { view, url } = usePage()
  const { items, next } = paged(
    (limit) => view.pendingChanges({ after: numberIn(url, 'after'), limit }),
    ({ id }) => id,
  )
  const lead = `When officers give or take a vote, it counts only after ${formatDuration(view.settings.parameters.delay)}. That leaves the members time to object, and to remove the officer.`
  return (
    <Page title="Pending changes" section="members" lead={lead}>
      {items.length === 0 ? (
        <Empty title="Nothing is pending">Everyone’s votes are as the list of members shows them.</Empty>
      ) : (
        <ul class="card rows">
          {items.map((change) => (
            <PendingRow change={change} />
          ))}
        </ul>
      )}
      <Pager next={next} label="Later changes" />
    </Page>
  )
}

const PendingRow: FC<{ change: PendingChange }> = ({ change: { member, effect, validFrom, officers } }) => {
  const { view } = usePage()
  return (
    <li class="member-row">
      <Avatar name={view.nameOf(member)} />
      <div>
        <p class="name">{describeEffect(effect, view.nameOf(member))}</p>
        <p class="soft">
          Decided by {listOf(officers.map((did) => view.nameOf(did)))}. Takes effect on <Dated at={validFrom} />.
        </p>
      </div>
      <span class="badge open">
        <When at={validFrom} />
      </span>
    </li>
  )
}
