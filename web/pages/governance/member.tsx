import type { FC } from 'hono/jsx'
import type { Member } from '../../../protocol/community/records.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { imageUrl } from '../../../relay/media/urls.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { Field, Fold, ScriptedForm, Submit } from '../../components/forms.tsx'
import { BanForm } from '../../components/governance/ban-form.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Avatar, PendingFor, Standing } from '../../components/people.tsx'
import { PostList } from '../../components/posts/post-list.tsx'
import { Outside } from '../../components/prose.tsx'
import { When } from '../../components/times.tsx'
import { textIn, usePage } from '../../page-context.ts'
import { describePower } from '../../words.ts'

export const MemberPage: FC = () => {
  const { host, jobs, community, view, params, past, url } = usePage()
  const member = view.memberByHandle(params.handle ?? '')
  if (member === undefined)
    throw new ForaError('notFound', 'unknown_member', `Nobody here is called ${quoted(params.handle ?? '')}.`)
  const { did, handle, joined, power } = member
  const { read } = jobs.posts
  const [profile, move, ban] = [read.profile(community, did), read.move(community, did), view.ban('member', did)]
  return (
    <Page title={handle} section="members" bare object={community.urls.member(handle)}>
      <Card id="profile">
        <div class="profile">
          {profile?.icon ? (
            <img class="avatar large" src={imageUrl(host.origin, profile.icon.hash)} alt="" />
          ) : (
            <Avatar name={handle} size="large" />
          )}
          <div>
            <h1 dir="auto">{profile?.name || handle}</h1>
            <p class="meta">
              <span>@{handle}</span>
              <span>{describePower(power)}</span>
              {joined && (
                <span>
                  Joined <When at={joined.time} />
                </span>
              )}
              <Standing member={member} />
            </p>
          </div>
        </div>
        {profile?.summary && (
          <p class="prose" dir="auto">
            {profile.summary}
          </p>
        )}
        {ban && (
          <p class="notice warn">
            Banned <When at={ban.at.time} />: <bdi>{ban.reason}</bdi>
          </p>
        )}
        {move && (
          <p class="notice">
            Now posts from <Outside href={move.target}>{move.target}</Outside>
          </p>
        )}
        <PendingFor member={did} />
        <Dealings member={member} />
      </Card>
      {past === undefined && (
        <PostList page={read.byAuthor(community, did, { after: textIn(url, 'after') })}>
          <Empty title="No posts to show" />
        </PostList>
      )}
    </Page>
  )
}

const Dealings: FC<{ member: Member }> = ({ member: { did, handle, status, power, establishedAt = 0 } }) => {
  const { jobs, community, viewer, now, to } = usePage()
  if (viewer?.member === undefined || viewer.did === did) return null
  const isActive = status === 'active'
  const follows = jobs.posts.read.following(community, viewer.did).includes(did)
  return (
    <div class="post-actions roomy">
      {viewer.maySpeak && isActive && (
        <>
          <a class="button" href={to('/messages', { to: handle })}>
            Message
          </a>
          <ScriptedForm
            name="follow"
            id="follow"
            class="inline"
            values={{ target: did, undo: follows ? 'yes' : undefined }}
          >
            <Submit class="">{follows ? 'Unfollow' : 'Follow'}</Submit>
          </ScriptedForm>
        </>
      )}
      {viewer.holds('admittor') && isActive && (
        <Fold label="Grant votes">
          <ScriptedForm name="support" id="grant" values={{ measure: 'grant', member: did }}>
            <Field
              label="Votes to add"
              name="power"
              value={1}
              hint="They come out of your budget, and count only after the delay."
            />
            <Submit>Grant</Submit>
          </ScriptedForm>
        </Fold>
      )}
      {viewer.holds('admittor') && isActive && power === 0 && now < establishedAt && (
        <ScriptedForm
          name="support"
          id="remove"
          class="inline"
          values={{ measure: 'remove', member: did }}
          confirm={`Remove ${handle} from the community?`}
        >
          <Submit class="quiet">Remove newcomer</Submit>
        </ScriptedForm>
      )}
      {viewer.holds('enforcer') && isActive && (
        <Fold label="Ban">
          <BanForm of="member" target={did} label={`Ban ${handle}`} />
        </Fold>
      )}
      {viewer.holds('enforcer') && status === 'banned' && (
        <ScriptedForm name="support" id="unban" class="inline" values={{ measure: 'unban', of: 'member', target: did }}>
          <Submit class="">Lift the ban</Submit>
        </ScriptedForm>
      )}
    </div>
  )
}
