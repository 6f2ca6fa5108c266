// The pages behind the links in mail. They need no sign-in, and act only on a POST: mail scanners open every link.
import type { Context } from 'hono'
import type { Child, FC, PropsWithChildren } from 'hono/jsx'
import { Card } from '../../components/blocks.tsx'
import { Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { type PageContext, textIn, usePage } from '../../page-context.ts'
import { respond } from '../../respond.tsx'

const Notice: FC<PropsWithChildren<{ title: string; settings?: boolean }>> = ({ title, settings, children }) => (
  <Page title={title} width="narrow" still>
    <Card>
      {children}
      {settings && (
        <p>
          <a href={usePage().to('/notifications/settings')}>Your notification settings</a>
        </p>
      )}
    </Card>
  </Page>
)

const Ask: FC<PropsWithChildren<{ button: string; value?: number }>> = ({ button, value, children }) => (
  <form method="post" class="stack">
    <p>{children}</p>
    <Submit name="subscription" value={`${value ?? ''}`}>
      {button}
    </Submit>
  </form>
)

/** One link serves a mailbox for good, so its owner chooses among all who have named it. */
export async function confirmAddress(c: Context, page: PageContext): Promise<Response> {
  const { subscriptions, addresseeOf } = page.jobs.notifications
  const chosen = c.req.method === 'POST' ? new URLSearchParams(await c.req.text()).get('subscription') : undefined
  const requests = subscriptions.awaiting(textIn(page.url, 'token') ?? '').flatMap((each) => addresseeOf(each) ?? [])
  const confirmed = requests.find(({ subscription }) => `${subscription.id}` === chosen)?.subscription
  const show = (content: Child): Promise<Response> => respond(c, content, page)
  if (confirmed !== undefined) {
    subscriptions.confirm(confirmed)
    return show(
      <Notice title="Your address is confirmed" settings>
        <p>Notifications will now come to {confirmed.address}. Each has a link that stops them.</p>
      </Notice>,
    )
  }
  return show(
    <Notice
      title={requests.length > 0 ? 'Confirm your address' : 'Nothing to confirm'}
      settings={requests.length === 0}
    >
      {requests.length === 0 && (
        <p>The address is confirmed already, or the request has lapsed. If so, enter it again, then use this link.</p>
      )}
      {requests.map(({ community, handle, subscription }) => (
        <Ask button={`Yes, I am ${handle}`} value={subscription.id}>
          Send what concerns <b>{handle}</b> in <bdi>{community.view().settings.profile.name}</bdi> to{' '}
          {subscription.address}?
        </Ask>
      ))}
    </Notice>,
  )
}

/** A mail program's one-click request (RFC 8058) is the same POST as the button's. */
export function unsubscribe(c: Context, page: PageContext): Promise<Response> {
  const { subscriptions } = page.jobs.notifications
  const subscription = subscriptions.byToken(textIn(page.url, 'token') ?? '')
  if (subscription !== undefined && c.req.method !== 'POST') {
    const question = <Ask button="Unsubscribe">Stop all email to {subscription.address}?</Ask>
    return respond(c, <Notice title="Unsubscribe">{question}</Notice>, page)
  }
  if (subscription !== undefined) subscriptions.remove(subscription.id)
  const outcome = subscription
    ? 'This host sends you no more email, and has forgotten your address.'
    : 'No email is sent for this link. If some still comes, use the link in the latest one.'
  return respond(
    c,
    <Notice title="Unsubscribed" settings>
      <p>{outcome}</p>
    </Notice>,
    page,
  )
}
