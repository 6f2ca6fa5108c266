import type { FC } from 'hono/jsx'
import { Panel } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

/** It names who wrote to the member, so the browser asks for it with their signature. */
export const NotificationList: FC = () => {
  const { viewer, to } = usePage()
  const settings = viewer?.member && (
    <a class="button" href={to('/notifications/settings')}>
      Get them by push or email
    </a>
  )
  return (
    <Page title="Notifications" action={settings}>
      {viewer?.member ? (
        <Panel name="notifications" class="stack">
          <p class="soft">Fetching your notifications…</p>
        </Panel>
      ) : (
        <Invitation to="get notifications" />
      )}
    </Page>
  )
}
