import type { FC } from 'hono/jsx'
import { count } from '../../../protocol/community/describe-actions.ts'
import type { MemberState } from '../../../protocol/identity/member-state.ts'
import { limits } from '../../../protocol/limits.ts'
import { Card, Copyable } from '../../components/blocks.tsx'
import { Field, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { offices, PendingFor } from '../../components/people.tsx'
import { usePage } from '../../page-context.ts'
import { Devices } from './devices.tsx'

/** `keys` is missing when the host cannot read the viewer's document just now. */
export const Account: FC<{ keys?: MemberState }> = ({ keys }) => {
  const { host, jobs, community, view, viewer, to } = usePage()
  if (viewer === undefined)
    return (
      <Page title="Your account" width="narrow">
        <Invitation to="have an account" />
      </Page>
    )
  const { did, member } = viewer
  const profile = jobs.posts.read.profile(community, did)
  const document = keys?.stored?.document
  const lead = member && (
    <>
      You are <a href={to(`/members/${member.handle}`)}>{member.handle}</a>, with {count(member.power, 'vote')}.
    </>
  )
  const signOut = (
    <ScriptedForm
      name="signOut"
      id="sign-out"
      class="inline"
      confirm={
        document
          ? 'Sign out? You will need your recovery phrase or passkey to sign in again.'
          : 'Sign out? If this browser holds your only key, the account is lost for good.'
      }
    >
      <Submit class="">Sign out</Submit>
    </ScriptedForm>
  )
  return (
    <Page title="Your account" lead={lead} action={signOut}>
      {!viewer.maySpeak && <Invitation to="take part" />}
      <PendingFor member={did} />
      {viewer.maySpeak && (
        <>
          <Card id="profile" title="Profile">
            <ScriptedForm name="profile" id="profile-form">
              <Field label="Name" name="name" value={profile?.name} maxlength={limits.titleLength.value} optional />
              <Field
                label="About you"
                name="summary"
                value={profile?.summary}
                rows={3}
                maxlength={limits.noteLength.value}
                optional
              />
              <Submit>Save</Submit>
            </ScriptedForm>
          </Card>
          <Card id="notifications" title="Notifications">
            <p>
              <a href={to('/notifications/settings')}>Hear of votes and replies by push or email</a>
            </p>
          </Card>
          <Card id="invite" title="Invite someone">
            <p>
              <a href={to('/invitations')}>Make links that let people in at once</a>
            </p>
            <p class="soft">
              Or pass this one on. Whoever follows it is told that you invited them, and joins in the usual way.
            </p>
            <Copyable text={host.origin + to('/join', { from: member?.handle })} label="the invitation link" />
          </Card>
        </>
      )}
      {document && <Devices document={document} handle={member?.handle} />}
      {keys === undefined && <p class="note">This host cannot read your list of devices just now.</p>}
      {member && document && !view.settings.parameters.verifyOnChain && (
        <Card id="voting-key" title="Where you vote">
          <p class="soft">
            In this community one device at a time can vote for you. Now it is:{' '}
            <bdi>{document.keys.find(({ key }) => key === member.votingKey)?.label ?? 'another one'}</bdi>.
          </p>
          <ScriptedForm name="voteHere" id="vote-here">
            <Submit class="">Vote from this browser</Submit>
          </ScriptedForm>
        </Card>
      )}
      <Card id="exits" title="Stepping back">
        <div class="post-actions roomy">
          <a class="button" href={to('/leave')}>
            Export, move or leave
          </a>
          {offices.map(
            (office) =>
              viewer.holds(office) && (
                <ScriptedForm
                  name="resign"
                  id={`resign-${office}`}
                  class="inline"
                  values={{ office }}
                  confirm={`Resign as ${office}? Only a vote can appoint you again.`}
                >
                  <Submit class="">Resign as {office}</Submit>
                </ScriptedForm>
              ),
          )}
        </div>
      </Card>
    </Page>
  )
}
