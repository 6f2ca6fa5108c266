import { NotificationClient } from '../../member-client/social/notifications.ts'
import type { DeliverySettings, Notification } from '../../protocol/notifications.ts'
import type { PageQuery } from '../../protocol/objects/cursor.ts'
import { type Session, UsageError } from '../session.ts'
import { indent, oneLine, table } from '../terminal.ts'
import { dateOf, describePage, quote } from './describe.ts'
import { openParticipant } from './open.ts'
import { pageQuery } from './read.ts'

interface NotifyFlags {
  readonly email?: string
  readonly daily?: boolean
  readonly off?: boolean
}

/** An address goes to one host only, so where there are several the member has to name it. */
async function openHost(session: Session, mustBeChosen = false): Promise<[NotificationClient, string]> {
  const member = await openParticipant(session)
  const named = session.flags.host?.map((url) => new URL(url).origin)
  const [host, ...others] = named ?? member.community.access.hosts.urls
  if (host === undefined || (mustBeChosen && others.length > 0)) {
    throw new UsageError(`Choose the one host that is to tell you: --host ${[host ?? '<url>', ...others].join('|')}`)
  }
  return [new NotificationClient(member, host), host]
}

export async function notifications(session: Session, flags: PageQuery & { read?: boolean }): Promise<void> {
  const [client, host] = await openHost(session)
  const page = await client.list(pageQuery(flags))
  const [newest] = page.items
  const unread = flags.read && newest !== undefined ? await client.markRead(newest.id) : page.unread
  const describe = ({ unread, time, text, detail, url }: Notification): string => {
    const more = [detail && quote(oneLine(detail)), oneLine(url)].filter(Boolean).join('\n')
    return `${unread ? '*' : ' '} ${dateOf(time)}  ${oneLine(text)}\n${indent(more)}`
  }
  session.print(
    { ...page, unread, host },
    () => `${describePage(page, describe, 'No notifications.')}\n\n${unread} unread at ${host}.`,
  )
}

export async function notify(session: Session, { email, daily, off }: NotifyFlags): Promise<void> {
  if (off ? email !== undefined || daily : daily && email === undefined) {
    throw new UsageError('Give --email, with or without --daily; or --off.')
  }
  const [client, host] = await openHost(session, email !== undefined || off)
  let settings = await (email === undefined
    ? client.settings()
    : client.subscribeMail(email, daily ? 'daily' : 'instant'))
  for (const { id } of off ? settings.subscriptions : []) settings = await client.unsubscribe(id)
  session.print({ host, ...settings }, describeSettings(host, settings))
}

function describeSettings(host: string, { subscriptions, sendsMail }: DeliverySettings): string {
  const rows = subscriptions.map(({ medium, address, label, frequency, confirmed, failure }) => [
    medium,
    medium === 'mail' ? address : (label ?? 'a device'),
    frequency,
    failure ?? (confirmed ? '' : 'waits for you to open the link in the mail "Confirm your address"'),
  ])
  const none = `${host} sends you nothing. ${sendsMail ? 'For email: fora notify --email <address>' : 'It has no mail server.'}`
  return rows.length === 0 ? none : `${host} tells you by:\n${indent(table(rows))}`
}
