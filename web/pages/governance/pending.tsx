import type { FC } from 'hono/jsx'
import { describeEffect, listOf } from '../../../protocol/community/describe-actions.ts'
import type { PendingChange } from '../../../protocol/community/records.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Empty } from '../../components/blocks.tsx'
import { ProposalRow } from '../../components/governance/tally.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged, pageSize } from '../../components/pager.tsx'
import { Avatar } from '../../components/people.tsx'
import { Dated, When } from '../../components/times.tsx'
import { numberIn, usePage } from '../../page-context.ts'

export const Pending: FC = () => {
  const { view, url } = usePage()
  const { items, next } = paged(
    (limit) => view.pendingChanges({ after: numberIn(url, 'after'), limit }),
    ({ id }) => id,
  )
  const notices = numberIn(url, 'after') === undefined ? view.notices({ limit: pageSize }) : []
  const lead = `Some things take effect only after ${formatDuration(view.settings.parameters.delay)}: a vote that officers or a narrow majority give or take, and whatever cannot be undone. That leaves the members time to object.`
  return (
    <Page title="Pending changes" section="members" lead={lead}>
      {items.length + notices.length === 0 ? (
        <Empty title="Nothing is pending">Everyone’s votes are as the list of members shows them.</Empty>
      ) : (
        <ul class="card rows">
          {notices.map((proposal) => (
            <ProposalRow proposal={proposal} />
          ))}
          {items.map((change) => (
            <PendingRow change={change} />
          ))}
        </ul>
      )}
      <Pager next={next} label="Later changes" />
    </Page>
  )
}

const PendingRow: FC<{ change: PendingChange }> = ({ change: { member, effect, validFrom, officers, proposal } }) => {
  const { view, to } = usePage()
  return (
    <li class="member-row">
      <Avatar name={view.nameOf(member)} />
      <div>
        <p class="name">{describeEffect(effect, view.nameOf(member))}</p>
        <p class="soft">
          Decided by{' '}
          {proposal === undefined ? (
            listOf(officers.map((did) => view.nameOf(did)))
          ) : (
            <a href={to(`/proposals/${proposal}`)}>proposal {proposal}</a>
          )}
          . Takes effect on <Dated at={validFrom} />.
        </p>
      </div>
      <span class="badge open">
        <When at={validFrom} />
      </span>
    </li>
  )
}
