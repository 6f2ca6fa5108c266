import type { FC } from 'hono/jsx'
import { count } from '../../protocol/community/describe-actions.ts'
import type { Member } from '../../protocol/community/records.ts'
import { Page } from '../parts/layout.tsx'
import { Pager, paged } from '../parts/pager.tsx'
import { Avatar, MemberLink, Standing } from '../parts/people.tsx'
import { When } from '../parts/text.tsx'
import { textIn, useScene } from '../scene.ts'

export const Members: FC = () => {
  const { view, viewer, url, to } = useScene()
  const { items, next } = paged(
    (limit) => view.members({ after: textIn(url, 'after'), limit }),
    ({ handle }) => handle,
  )
  const { members, totalPower } = view.summary
  const invite = viewer?.maySpeak && (
    <a class="button" href={`${to('/account')}#invite`}>
      Invite someone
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

export const MemberRow: FC<{ member: Member; detail?: string }> = ({ member, detail }) => (
  <li class="member-row">
    <Avatar name={member.handle} />
    <div>
      <p class="meta">
        <MemberLink did={member.did} /> <Standing member={member} />
      </p>
      {member.joined && (
        <p class="soft">
          Joined <When at={member.joined.time} />
        </p>
      )}
    </div>
    <span class="soft">{detail ?? (member.power === 0 ? 'No vote' : count(member.power, 'vote'))}</span>
  </li>
)
