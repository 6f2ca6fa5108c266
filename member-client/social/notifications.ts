// Notifications, read marks and addresses belong to one host, so these never turn to another.
import {
  type DeliverySettings,
  deliverySettingsSchema,
  type Frequency,
  type NotificationPage,
  notificationPageSchema,
  type PushSubscription,
  unreadSchema,
} from '../../protocol/notifications.ts'
import { type PageQuery, sizeOf } from '../../protocol/objects/cursor.ts'
import type { Identity } from '../identity.ts'
import { HostCalls } from './host-calls.ts'
import type { Participant } from './participant.ts'

/** What one host tells a member, and how. */
export class NotificationClient {
  readonly #host: HostCalls
  readonly #identity: Identity

  constructor({ community, identity }: Participant, origin: string) {
    this.#host = new HostCalls(community, origin)
    this.#identity = identity
  }

  /** Newest first. It rests on the host's word. */
  list(page: PageQuery = {}): Promise<NotificationPage> {
    const query = { after: page.after, limit: sizeOf(page) }
    return this.#host.json('notifications', notificationPageSchema, { as: this.#identity, query })
  }

  /** Gives how many are left unread. */
  async markRead(upTo: number): Promise<number> {
    return (await this.#host.json('notifications/read', unreadSchema, { as: this.#identity, body: { upTo } })).unread
  }

  settings(): Promise<DeliverySettings> {
    return this.#subscriptions('')
  }

  /** A new address is first sent a link that confirms it. */
  subscribeMail(address: string, frequency: Frequency = 'instant'): Promise<DeliverySettings> {
    return this.#subscriptions('/mail', { address, frequency })
  }

  subscribePush(device: PushSubscription, label: string, frequency: Frequency = 'instant'): Promise<DeliverySettings> {
    return this.#subscriptions('/push', { ...device, label, frequency })
  }

  unsubscribe(id: number): Promise<DeliverySettings> {
    return this.#subscriptions('/end', { id })
  }

  #subscriptions(path: string, body?: object): Promise<DeliverySettings> {
    return this.#host.json(`notifications/subscriptions${path}`, deliverySettingsSchema, { as: this.#identity, body })
  }
}
