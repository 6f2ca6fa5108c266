import type { FC } from 'hono/jsx'
import { describeEffect } from '../../protocol/community/describe-actions.ts'
import type { Member, Office } from '../../protocol/community/records.ts'
import type { Did } from '../../protocol/did.ts'
import type { Author } from '../../protocol/objects/answers.ts'
import { usePage } from '../page-context.ts'
import { describePower } from '../words.ts'
import { Outside } from './prose.tsx'
import { Dated, When } from './times.tsx'

export const offices: readonly Office[] = ['admittor', 'enforcer']

const tints = 8

export const Avatar: FC<{ name: string; picture?: string; size?: 'small' | 'large' }> = ({
  name,
  picture,
  size = '',
}) => {
  const letters = [...name]
  const tint = letters.reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 9973, 0) % tints
  return (
    <span class={`avatar tint-${tint} ${size}`} data-initial={letters[0]?.toUpperCase()} aria-hidden="true">
      {picture && <img src={picture} alt="" loading="lazy" />}
    </span>
  )
}

export const MemberLink: FC<{ did: Did }> = ({ did }) => {
  const { view, to } = usePage()
  const handle = view.member(did)?.handle
  if (handle === undefined) return <span class="name">{view.nameOf(did)}</span>
  return (
    <a class="name" href={to(`/members/${handle}`)}>
      {handle}
    </a>
  )
}

/** Anyone can choose any name, so the handle always stands beside it. */
export const Byline: FC<{ author: Author }> = ({ author: { id, handle, name, guest } }) => {
  const { to } = usePage()
  const label = <bdi class="name">{name ?? handle}</bdi>
  return (
    <>
      {guest ? <Outside href={id}>{label}</Outside> : <a href={to(`/members/${handle}`)}>{label}</a>}
      {name !== undefined && <bdi>@{handle}</bdi>}
      {guest && <span class="badge">Guest</span>}
    </>
  )
}

const statusWords: Readonly<Record<Member['status'], string | undefined>> = {
  active: undefined,
  invited: 'Invited',
  banned: 'Banned',
  left: 'Left',
  removed: 'Removed',
}

export const Standing: FC<{ member: Member }> = ({ member: { did, status, dormant } }) => {
  const { view } = usePage()
  return (
    <>
      {offices.map((office) => view.officer(office, did) && <span class="badge accent">{office}</span>)}
      {dormant && <span class="badge">Dormant</span>}
      {statusWords[status] && <span class={status === 'banned' ? 'badge bad' : 'badge'}>{statusWords[status]}</span>}
    </>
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
    <span class="soft">{detail ?? describePower(member.power)}</span>
  </li>
)

/** The soonest changes to one member's votes. */
export const PendingFor: FC<{ member: Did }> = ({ member }) => {
  const { view, to } = usePage()
  const changes = view.pendingChanges().filter((change) => change.member === member)
  return (
    <>
      {changes.slice(0, 5).map(({ effect, validFrom }) => (
        <p class="notice">
          {describeEffect(effect, view.nameOf(member))} on <Dated at={validFrom} />.{' '}
          <a href={to('/pending')}>Why the wait?</a>
        </p>
      ))}
    </>
  )
}
