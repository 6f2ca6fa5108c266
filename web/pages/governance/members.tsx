import type { FC } from 'hono/jsx'
import { count } from '../../../protocol/community/describe-actions.ts'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { MemberRow } from '../../components/people.tsx'
import { textIn, usePage } from '../../page-context.ts'

export const Members: FC = () => {
  const { view, viewer, url, to } = usePage()
  const { items, next } = paged(
    (limit) => view.members({ after: textIn(url, 'after'), limit }),
    ({ handle }) => handle,
  )
  const { members, totalPower } = view.summary
  const invite = viewer?.maySpeak && (
    <a class="button" href={to('/invitations')}>
      Invite people
    </a>
  )
  return (
    <Page
      title="Members"
      section="members"
      lead={`${count(members, 'member')}, holding ${count(totalPower, 'vote')} between them.`}
      action={invite}
    >
      <ul class="card rows" id="members">
        {items.map((member) => (
          <MemberRow member={member} />
        ))}
      </ul>
      <Pager next={next} label="More members" />
    </Page>
  )
}
