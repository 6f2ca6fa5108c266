import type { DeliverySettings, Notification } from '../../../protocol/notifications.ts'
import { notifications } from '../client/notifications.ts'
import { element, formFrom } from '../elements.ts'
import { dated } from '../times.ts'

/** Every new post redraws the page, and few of them concern its reader. */
const restMs = 5000

/** The number on the bell. */
export function createUnreadCount(panel: HTMLElement): () => Promise<void> {
  let [asked, isWaiting] = [Number.NEGATIVE_INFINITY, false]
  const draw = async (): Promise<void> => {
    ;[asked, isWaiting] = [performance.now(), false]
    const { unread = 0 } = (await (await notifications()).list({ limit: 1 }).catch(() => undefined)) ?? {}
    const label = element('span', { class: 'unseen' }, ' unread')
    panel.replaceChildren(
      unread === 0 ? '' : element('span', { class: 'count' }, unread > 9 ? '9+' : `${unread}`, label),
    )
  }
  return async () => {
    const rest = asked + restMs - performance.now()
    if (rest <= 0) return draw().catch(() => {})
    if (!isWaiting) setTimeout(() => draw().catch(() => {}), rest)
    isWaiting = true
  }
}

/** Showing them marks them as read. Those that were not keep their mark for as long as the page is open. */
export function createNotificationList(panel: HTMLElement): () => Promise<void> {
  const shown = new Map<number, Notification>()
  const more = element('button', { type: 'button' }, 'Earlier notifications')
  let [older, drawn]: (string | undefined)[] = []
  const read = async (after?: string): Promise<void> => {
    const host = await notifications()
    const { items, next, unread } = await host.list({ after, limit: 50 })
    if (after !== undefined || shown.size === 0) older = next
    for (const item of items) shown.set(item.id, { ...item, unread: item.unread || !!shown.get(item.id)?.unread })
    const all = [...shown.values()].sort((a, b) => b.id - a.id)
    more.hidden = older === undefined
    if (drawn !== JSON.stringify(all)) {
      const none = element('div', { class: 'empty' }, element('strong', {}, 'Nothing has needed you yet'))
      panel.replaceChildren(all.length === 0 ? none : element('ol', { class: 'card rows' }, ...all.map(row)), more)
    }
    drawn = JSON.stringify(all)
    if (unread > 0 && all[0] !== undefined) await host.markRead(all[0].id)
  }
  more.onclick = () => read(older).catch(() => more.replaceChildren('That failed. Try again'))
  return () => read()
}

function row({ text, detail, url, time, unread }: Notification): HTMLElement {
  const { pathname, hash } = new URL(url)
  return element(
    'li',
    { class: 'notification' },
    element('a', { class: 'name', href: pathname + hash, dir: 'auto' }, text),
    detail ? element('p', { class: 'excerpt', dir: 'auto' }, detail) : '',
    element('p', { class: 'meta' }, unread ? element('span', { class: 'badge accent' }, 'New') : '', dated(time)),
  )
}

/** The member's address and devices on this host. */
export function createSubscriptions(panel: HTMLElement): () => Promise<void> {
  let drawn: string | undefined
  return async () => {
    const { subscriptions } = await (await notifications()).settings()
    if (drawn === JSON.stringify(subscriptions)) return
    drawn = JSON.stringify(subscriptions)
    const none = element('p', { class: 'soft' }, 'Only here on the site, so you may miss a vote.')
    const list = element('ul', { class: 'rows' }, ...subscriptions.map(subscriptionRow))
    panel.replaceChildren(subscriptions.length === 0 ? none : list)
  }
}

function subscriptionRow(subscription: DeliverySettings['subscriptions'][number]): HTMLElement {
  const { id, medium, address, label, frequency, confirmed, failure } = subscription
  const how = `${medium === 'mail' ? 'Email' : 'Push'}, ${frequency === 'daily' ? 'once a day' : 'at once'}.`
  const pending = 'Not confirmed yet. An address is sent one link only, so if no mail comes, look for an earlier one.'
  return element(
    'li',
    { class: 'member-row' },
    element(
      'div',
      {},
      element('p', { class: 'name' }, medium === 'mail' ? address : (label ?? 'A device')),
      element('p', { class: 'soft' }, confirmed ? how : pending),
      failure ? element('p', { class: 'soft' }, `${failure} The host keeps trying.`) : '',
    ),
    formFrom('unsubscribe', `unsubscribe-${id}`, { subscription: `${id}` }) ?? '',
  )
}
