import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { HostContext } from '../../context.ts'
import type { BackgroundCommits } from '../../database/background-commits.ts'
import { type Store, scopeOf } from '../../posts/storage/store.ts'
import { describeNotification } from '../describe.ts'
import type { NotificationList } from '../storage/list.ts'
import type { Subscription, Subscriptions } from '../storage/subscriptions.ts'
import { type Addressee, confirmationMail, notificationMail, pushMessage } from './messages.ts'
import type { SendMail } from './smtp.ts'
import type { SendPush } from './web-push.ts'

export interface DeliveryParts extends Pick<HostContext, 'communities' | 'now'> {
  readonly commits: BackgroundCommits
  readonly store: Store
  readonly list: NotificationList
  readonly subscriptions: Subscriptions
  readonly sendMail?: SendMail
  readonly sendPush: SendPush
}

/** Undefined if this host does not serve the member's community just now. */
export function addresseeOf(
  { store, communities }: Pick<DeliveryParts, 'store' | 'communities'>,
  subscription: Subscription,
): Addressee | undefined {
  const author = store.authors.get(subscription.member)
  const community = communities.find(store.sql.value('SELECT did FROM logs WHERE id = ?', author.community) as string)
  return community && { community, handle: community.view().nameOf(author.name), subscription }
}

/**
 * Sends a subscription all that waits for it, as one message. A mail counts as sent just before its last byte, so a
 * crash does not repeat it. A push counts once it is taken, since a device shows a repeat in place of the first.
 */
export function createDelivery(parts: DeliveryParts): (to: Subscription, signal: AbortSignal) => Promise<void> {
  const { commits, store, list, subscriptions, sendPush, now } = parts
  const sendMail = parts.sendMail as SendMail
  const markSent = (to: Subscription, upTo: number): Promise<void> =>
    commits.commit(() => subscriptions.markSent(to.id, upTo))

  const asking = new Set<string>()
  async function askToConfirm(addressee: Addressee, mailbox: string, signal: AbortSignal): Promise<void> {
    const { subscription } = addressee
    if (asking.has(mailbox)) throw new ForaError('unavailable', 'busy', 'A request is on its way to this address.')
    if (subscriptions.wasAsked(mailbox)) return markSent(subscription, subscription.sent)
    asking.add(mailbox)
    try {
      await sendMail(confirmationMail(addressee), async () => subscriptions.noteAsking(mailbox), signal)
      await markSent(subscription, subscription.sent)
    } catch (error) {
      // After any other failure it may have arrived.
      if (error instanceof ForaError && error.kind === 'refused') subscriptions.forgetAsking(mailbox)
      throw error
    } finally {
      asking.delete(mailbox)
    }
  }

  return async (subscription, signal) => {
    const { member, medium, address, keys, mailbox, sent } = subscription
    const addressee = addresseeOf(parts, subscription)
    if (addressee === undefined) throw new ForaError('unavailable', 'catching_up', 'This host is catching up.')
    if (mailbox !== null) return askToConfirm(addressee, mailbox, signal)

    const scope = scopeOf(store, addressee.community)
    const rows = list.unreadAfter(member, sent, limits.digestItems.value)
    const commit = (): Promise<void> => markSent(subscription, rows.at(-1)?.id ?? sent)
    const described = rows.flatMap((row) => describeNotification(scope, row, now()) ?? [])
    const [first, ...others] = described.filter(({ isOver }) => !isOver)
    if (first === undefined) return commit()
    if (medium === 'mail') return sendMail(notificationMail(addressee, [first, ...others]), commit, signal)
    const device = { endpoint: address, keys: JSON.parse(keys as string) }
    await sendPush(device, pushMessage(addressee, [first, ...others]), signal)
    await commit()
  }
}
