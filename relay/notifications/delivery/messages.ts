// The words of what is sent.
import { hash } from 'node:crypto'
import type { Notification, PushMessage } from '../../../protocol/notifications.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Subscription } from '../storage/subscriptions.ts'
import type { Mail } from './smtp.ts'

export interface Addressee {
  readonly community: Community
  readonly handle: string
  readonly subscription: Subscription
}

type Some = readonly [Notification, ...Notification[]]

const nameOf = (community: Community): string => community.view().settings.profile.name

/** Names one message to one subscription, and gives nothing else away. */
function idOf({ token }: Subscription, content: readonly { readonly id: number }[]): string {
  return hash('sha256', `${token} ${content.map(({ id }) => id)}`, 'base64url').slice(0, 32)
}

export function confirmationMail({ community, handle, subscription }: Addressee): Mail {
  const { group } = community.urls
  return {
    id: idOf(subscription, []),
    senderName: nameOf(community),
    to: subscription.address,
    subject: 'Confirm your address',
    text: [
      `The member ${handle} of ${group} asked for notifications at this address. If that is you, confirm it here:`,
      `${group}/confirm-address?token=${subscription.mailbox}`,
      'If it is not, do nothing. You will get no more mail from this site, not even another such request. The link stays good, should you want notifications later.',
    ].join('\n\n'),
  }
}

export function notificationMail({ community, handle, subscription }: Addressee, items: Some): Mail {
  const { group } = community.urls
  const unsubscribe = `${group}/unsubscribe?token=${subscription.token}`
  const [first, ...others] = items
  return {
    id: idOf(subscription, items),
    senderName: nameOf(community),
    to: subscription.address,
    subject: others.length === 0 ? first.text : `${first.text} (and ${others.length} more)`,
    text: [
      ...items.map(({ text, detail, url }) => [text, detail && `> ${detail}`, url].filter(Boolean).join('\n')),
      `-- \nYou get this as the member ${handle}.\nChange how often: ${group}/notifications/settings\nUnsubscribe: ${unsubscribe}\n`,
    ].join('\n\n'),
    unsubscribe,
  }
}

export function pushMessage({ community, subscription }: Addressee, items: Some): PushMessage {
  const [{ text, detail, url }, ...others] = items
  const isAlone = others.length === 0
  return {
    version: 1,
    title: nameOf(community),
    body: [text, isAlone ? detail : `and ${others.length} more`].filter(Boolean).join('\n'),
    url: isAlone ? url : `${community.urls.group}/notifications`,
    tag: idOf(subscription, items),
  }
}

export function firstPush(community: Community): PushMessage {
  const url = `${community.urls.group}/notifications`
  return { version: 1, title: nameOf(community), body: 'Notifications are on.', url, tag: 'first' }
}
