import type { FC } from 'hono/jsx'
import { ForaError } from '../../../protocol/errors.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

export const DemoMail: FC = () => {
  const { demo, host, to } = usePage()
  if (demo?.mail === undefined) throw new ForaError('notFound', 'not_found', 'Only the demo shows its mail.')
  return (
    <Page title="The demo’s mail" lead="The demo sends no email. What it would have sent is here, the newest first.">
      {demo.mail.length === 0 && (
        <Empty title="No mail yet">
          Act as a member, and <a href={to('/notifications/settings')}>turn on email</a> with any address.
        </Empty>
      )}
      {demo.mail.toReversed().map(({ to: recipient, subject, text }) => (
        <Card title={subject}>
          <p class="meta">To {recipient}</p>
          <p class="letter">
            {text.split(/(https?:\/\/\S+)/).map((part, index) => {
              const isOwn = index % 2 === 1 && URL.parse(part)?.hostname === new URL(host.origin).hostname
              return isOwn ? <a href={part}>{part}</a> : part
            })}
          </p>
        </Card>
      ))}
    </Page>
  )
}
