import type { FC } from 'hono/jsx'
import { Card } from '../../components/blocks.tsx'
import { FeedLinks } from '../../components/feed-links.tsx'
import { Field, Panel, ScriptedForm, Select, Submit } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

const Frequency: FC = () => (
  <Select
    label="How often"
    name="frequency"
    options={[
      ['instant', 'At once'],
      ['daily', 'Once a day, at about this time'],
    ]}
  />
)

export const NotificationSettings: FC = () => {
  const { viewer, to } = usePage()
  return (
    <Page
      title="Hear what matters"
      lead="Votes, replies, mentions, messages, and changes to your account."
      back={['Notifications', to('/notifications')]}
    >
      {viewer?.member ? <Ways /> : <Invitation to="get notifications" />}
      <FeedLinks />
    </Page>
  )
}

const Ways: FC = () => {
  const { host, jobs, to } = usePage()
  return (
    <>
      <Card id="subscriptions" title="Where you are told now">
        <Panel name="subscriptions" class="stack">
          <p class="soft">Fetching your settings…</p>
        </Panel>
        <template id="unsubscribe" data-own>
          <ScriptedForm name="unsubscribe" id="unsubscribe-form" class="inline" values={{ subscription: '' }}>
            <Submit class="">Stop</Submit>
          </ScriptedForm>
        </template>
      </Card>
      <Card id="push" title="On this device">
        <ScriptedForm name="subscribePush" id="push-form">
          <Frequency />
          <Submit>Turn on push</Submit>
        </ScriptedForm>
      </Card>
      <Card id="mail" title="By email">
        {jobs.notifications.sendMail ? (
          <ScriptedForm name="subscribeMail" id="mail-form">
            <Field
              label="Email address"
              name="address"
              inputmode="email"
              hint={`Only ${new URL(host.origin).host} keeps it. Other members and other hosts never see it.`}
              exact
            />
            <Frequency />
            <Submit>Turn on email</Submit>
          </ScriptedForm>
        ) : (
          <p class="soft">
            This host sends no email, because its operator has not set up a mail server. Push works, and{' '}
            <a href={to('/hosts')}>another host</a> may send email.
          </p>
        )}
      </Card>
    </>
  )
}
