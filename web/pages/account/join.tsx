import type { FC } from 'hono/jsx'
import { count } from '../../../protocol/community/describe-actions.ts'
import { requireUnused } from '../../../protocol/community/invitations.ts'
import type { Application, InvitationBatch } from '../../../protocol/community/records.ts'
import { pendingSeatMove } from '../../../protocol/community/seats.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Card, Copyable, Empty } from '../../components/blocks.tsx'
import { Field, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { RuleList } from '../../components/governance/rule-list.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Dated } from '../../components/times.tsx'
import { WayBackIn } from '../../components/way-back-in.tsx'
import { type PageContext, textIn, usePage } from '../../page-context.ts'

const enrolments = {
  admittors: 'A member who was elected to admit newcomers will look at your request.',
  vote: 'The members will vote on your request.',
  open: 'You can post at once. A vote comes later, when you are granted one.',
} as const

/** The terms of the link that was followed, or why it cannot be used. */
function followedLink({ view, url, now }: PageContext): { key?: string; batch?: InvitationBatch; refusal?: string } {
  const key = textIn(url, 'invitation')
  try {
    return key === undefined ? {} : { key, batch: requireUnused(key, view, now) }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    return { refusal: error.message }
  }
}

export const Join: FC = () => {
  const page = usePage()
  const { view, viewer, url, to } = page
  const { profile, parameters } = view.settings
  const { status, handle } = viewer?.member ?? {}
  const title = `Join ${profile.name}`
  if (view.summary.dissolved) return <Page title={title} width="narrow" />
  if (status === 'active' || status === 'banned') {
    return (
      <Page title={title} width="narrow">
        <Empty title="You are a member">
          <a href={to()}>Go to the posts</a>
        </Empty>
      </Page>
    )
  }
  const { key, batch, refusal } = followedLink(page)
  const application = viewer && view.application(viewer.did)
  if (application && !batch) return <Waiting application={application} />
  if (textIn(url, 'seat') && isUpgraded(view)) return <Reclaim />
  if (refusal) {
    return (
      <Page title="This link does not work" lead={refusal} width="narrow">
        <p>
          If you have joined already, <a href={to('/sign-in')}>sign in</a>. You can also{' '}
          <a href={to('/join')}>ask to join without a link</a>.
        </p>
      </Page>
    )
  }
  const inviter = view.memberByHandle(textIn(url, 'from') ?? '')?.handle
  const usualLead = `${inviter ? `${inviter} invited you. ` : ''}${enrolments[parameters.enrolment]}`
  const lead = batch
    ? `${view.nameOf(batch.issuer)} invited you. This link makes you a member, with ${count(batch.power, 'vote')}${batch.delayed ? ` after ${formatDuration(parameters.delay)}` : ''}.`
    : status === 'invited'
      ? 'You are invited as a founder.'
      : usualLead
  const asks = parameters.enrolment !== 'open' && status !== 'invited' && !batch
  return (
    <Page title={title} lead={lead} width="narrow">
      <Panel name="followedLink" />
      <p class="notice warn without-script">Joining needs JavaScript, because your keys are made in your browser.</p>
      <p class="notice">
        <b>Being a member here is public, and so is how you vote.</b> Both stay on record for good, even if you leave.
        You need not use your real name.
      </p>
      <ScriptedForm name="join" id={batch ? 'join-invited' : 'join'} values={{ invitation: key }}>
        <Card title="Pick a name">
          <Field
            label="Handle"
            name="handle"
            value={handle ?? textIn(url, 'handle')}
            hint="Your short name here, in lower-case letters, digits and _. It cannot be changed later."
            exact
          />
          {asks && (
            <Field
              label="A few words about you"
              name="note"
              rows={3}
              value={inviter && `${inviter} invited me. `}
              hint="Public, and kept for good."
              optional
            />
          )}
        </Card>
        {viewer === undefined && <Recovery />}
        <Card title="The rules">
          <RuleList />
        </Card>
        <Submit>{asks ? 'Ask to join' : 'Join'}</Submit>
      </ScriptedForm>
      {viewer === undefined && (
        <p class="soft">
          Already have an account, here or at another host? <a href={to('/sign-in')}>Sign in</a>
          {batch && ', then open your link again.'}
        </p>
      )}
    </Page>
  )
}

const Reclaim: FC = () => {
  const { view, viewer } = usePage()
  const wait = formatDuration(view.settings.parameters.delay)
  const lead = `You make a new account, and the members vote on giving it your name and votes. It takes effect ${wait} after they agree. Your old direct messages do not come back.`
  return (
    <Page title="Ask for your seat back" lead={lead} width="narrow">
      <ScriptedForm name="join" id="reclaim" values={{ seat: 'lost' }}>
        <Card title="Who were you?">
          <Field label="Handle" name="handle" hint="The name that you had here." exact />
          <Field label="What happened" name="note" rows={3} hint="Public, and kept for good." optional />
        </Card>
        {viewer === undefined && <Recovery />}
        <Submit>Ask for it back</Submit>
      </ScriptedForm>
    </Page>
  )
}

const Waiting: FC<{ application: Application }> = ({ application: { did, handle, seat } }) => {
  const { host, view, to } = usePage()
  const { profile, parameters } = view.settings
  const move = seat && pendingSeatMove(view, seat)
  const isAgreed = move && move.to === did
  return (
    <Page
      title={seat ? `You asked for the seat of ${handle}` : `Join ${profile.name}`}
      lead={seat ? undefined : enrolments[parameters.enrolment]}
      width="narrow"
    >
      {isAgreed && (
        <p>
          The members agreed. It is yours on <Dated at={move.validFrom} />.
        </p>
      )}
      {seat && !isAgreed && (
        <Card id="claim" title="Ask a member who knows you">
          <p class="soft">
            Send them this link in a way that shows it is you. With it they put your request to a vote.
          </p>
          <Copyable
            text={host.origin + to('/propose/move_seat', { member: did, title: `Give ${handle} their seat back` })}
            label="the link"
          />
        </Card>
      )}
      <ScriptedForm name="leave" id="withdraw">
        <Submit class="">Withdraw my request</Submit>
      </ScriptedForm>
    </Page>
  )
}

const Recovery: FC = () =>
  usePage().view.summary.registry === undefined ? (
    <p class="notice warn">
      This community has no way to recover accounts. Yours will live in this browser alone, and ends if you clear its
      data.
    </p>
  ) : (
    <WayBackIn />
  )
