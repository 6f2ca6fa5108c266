import type { FC } from 'hono/jsx'
import { Card, Empty } from '../../components/blocks.tsx'
import { Check, Field, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { RuleList } from '../../components/governance/rule-list.tsx'
import { Page } from '../../components/layout/page.tsx'
import { textIn, usePage } from '../../page-context.ts'

const enrolments = {
  admittors: 'A member who was elected to admit newcomers will look at your request.',
  vote: 'The members will vote on your request.',
  open: 'You can post at once. A vote comes later, when you are granted one.',
} as const

export const Join: FC = () => {
  const { view, viewer, url, to } = usePage()
  const { profile, parameters } = view.settings
  const inviter = view.memberByHandle(textIn(url, 'from') ?? '')?.handle
  const { status, handle } = viewer?.member ?? {}
  const isFounder = status === 'invited'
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
  if (viewer && view.application(viewer.did)) {
    return (
      <Page title={title} lead={enrolments[parameters.enrolment]} width="narrow">
        <ScriptedForm name="leave" id="withdraw">
          <Submit class="">Withdraw my request</Submit>
        </ScriptedForm>
      </Page>
    )
  }
  const lead = isFounder
    ? 'You are invited as a founder.'
    : `${inviter ? `${inviter} invited you. ` : ''}${enrolments[parameters.enrolment]}`
  const asks = parameters.enrolment !== 'open' && !isFounder
  return (
    <Page title={title} lead={lead} width="narrow">
      <p class="notice warn without-script">Joining needs JavaScript, because your keys are made in your browser.</p>
      <ScriptedForm name="join" id="join">
        <Card title="Who are you?">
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
        </p>
      )}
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
    <Card title="Your recovery phrase">
      <p class="soft">
        There is no password. These twelve words sign you in on another device, or at another host. Nobody else has
        them, so nobody can reset them.
      </p>
      <Panel name="phrase" as="ol" class="phrase" />
      <Check name="saved" required>
        I have written them down
      </Check>
    </Card>
  )
