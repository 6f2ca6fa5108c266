import { hash } from 'node:crypto'
import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import type { Context } from 'hono'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import {
  type DeliverySettings,
  deliverySettingsSchema,
  frequencySchema,
  notificationPageSchema,
  pushSubscriptionSchema,
  unreadSchema,
} from '../../protocol/notifications.ts'
import { day } from '../../protocol/time.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import type { HostContext } from '../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../http/api.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { boundsOf, pageOf, pageQuerySchema } from '../posts/storage/paging.ts'
import { scopeOf } from '../posts/storage/store.ts'
import { holdsNow } from '../watcher/catch-up.ts'
import type { Community } from '../watcher/communities.ts'
import type { DeliveryParts } from './delivery/deliver.ts'
import { firstPush } from './delivery/messages.ts'
import { describeNotification } from './describe.ts'
import { parseEmailAddress } from './email-address.ts'
import type { NotificationKeys } from './storage/keys.ts'

export interface RouteParts extends DeliveryParts {
  readonly keys: NotificationKeys
  readonly authenticate: Authenticate
  readonly onQueued: () => void
}

const base = `${communityPath}/notifications`
const params = didParameter
const middleware = [limitJson(limits.requestBytes.value)]
const frequency = frequencySchema.default('instant')
const settings = { 200: json(deliverySettingsSchema, 'Where this host tells you') }

/** A member's own list and addresses, by signed request. */
export function notificationRoutes({ communities, watcher, now }: HostContext, parts: RouteParts): OpenAPIHono {
  const { store, list, subscriptions, keys, authenticate, sendMail, sendPush } = parts
  const limitAddresses = createRateLimit(limits.newSubscriptions, day, now)
  const api = createApi()

  /** A former member may still read and unsubscribe. */
  const caller = async (c: Context, { current = false } = {}): Promise<[Community, number]> => {
    const community = communities.get(c.req.param('did') as string)
    const did = await authenticate(c)
    const belongs = (): boolean => {
      const member = community.view().member(did)
      return member !== undefined && !(current && member.ended)
    }
    if (await holdsNow(watcher, [community.did], belongs)) return [community, store.authors.member(community, did)]
    throw new ForaError('forbidden', 'not_member', 'Only members get notifications. Join the community first.')
  }
  const settingsOf = (member: number): DeliverySettings => ({
    sendsMail: sendMail !== undefined,
    pushKey: keys.vapid().publicKey,
    subscriptions: subscriptions.of(member).map(({ id, medium, address, label, daily, mailbox, failure }) => ({
      id,
      medium,
      address: medium === 'mail' ? address : hash('sha256', address),
      label: label || undefined,
      frequency: daily ? 'daily' : 'instant',
      confirmed: mailbox === null,
      failure: failure ?? undefined,
    })),
  })

  api.openapi(
    createRoute({
      method: 'get',
      path: base,
      summary: 'What concerns you, newest first (signed request)',
      request: { params, query: pageQuerySchema },
      responses: { 200: json(notificationPageSchema, 'A page of notifications') },
    }),
    async (c) => {
      const [community, member] = await caller(c)
      const [scope, query] = [scopeOf(store, community), c.req.valid('query')]
      const [before, , size] = boundsOf(query)
      const rows = list.before(member, before, size).map((row) => ({ time: row.id, id: '', row }))
      const { items, next } = pageOf(rows, query, ({ row }) => describeNotification(scope, row, now()))
      return c.json({ items: items.map(({ isOver: _, ...item }) => item), next, unread: list.countUnread(member) })
    },
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/read`,
      summary: 'Mark notifications as read (signed request)',
      middleware,
      request: { params, body: json(z.object({ upTo: z.int() }), 'The id of the newest that you have seen') },
      responses: { 200: json(unreadSchema, 'How many are left') },
    }),
    async (c) => {
      const [, member] = await caller(c)
      list.markRead(member, c.req.valid('json').upTo)
      return c.json({ unread: list.countUnread(member) })
    },
  )

  api.openapi(
    createRoute({
      method: 'get',
      path: `${base}/subscriptions`,
      summary: 'Your email address and devices on this host (signed request)',
      request: { params },
      responses: settings,
    }),
    async (c) => c.json(settingsOf((await caller(c))[1])),
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/subscriptions/mail`,
      summary: 'Be told by email, once the address is confirmed (signed request)',
      middleware,
      request: { params, body: json(z.object({ address: z.string().max(500), frequency }), 'Where, and how often') },
      responses: settings,
    }),
    async (c) => {
      const [, member] = await caller(c, { current: true })
      if (sendMail === undefined) {
        const message = 'This host sends no email, because its operator has named no mail server. Try another host.'
        throw new ForaError('unsupported', 'no_mail', message)
      }
      const wanted = c.req.valid('json')
      const address = parseEmailAddress(wanted.address)
      const known = subscriptions.of(member).find((each) => each.medium === 'mail' && each.address === address)
      if (known === undefined) {
        limitAddresses(`mail ${member}`)
        subscriptions.setMail(member, address, keys.mailbox(address), wanted.frequency)
      } else subscriptions.setFrequency(known.id, wanted.frequency)
      parts.onQueued()
      return c.json(settingsOf(member))
    },
  )

  const device = pushSubscriptionSchema.extend({ label: z.string().max(64).default(''), frequency })
  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/subscriptions/push`,
      summary: 'Be told by Web Push, if a first push gets through (signed request)',
      middleware,
      request: { params, body: json(device, "A browser's subscription, and how often") },
      responses: settings,
    }),
    async (c) => {
      const [community, member] = await caller(c, { current: true })
      const wanted = c.req.valid('json')
      const known = subscriptions
        .of(member)
        .find(({ address, keys }) => address === wanted.endpoint && keys === JSON.stringify(wanted.keys))
      if (known === undefined) {
        limitAddresses(`push ${member}`)
        await sendPush(wanted, firstPush(community))
        subscriptions.addPush(member, wanted, wanted.label, wanted.frequency)
      } else subscriptions.setFrequency(known.id, wanted.frequency)
      return c.json(settingsOf(member))
    },
  )

  api.openapi(
    createRoute({
      method: 'post',
      path: `${base}/subscriptions/end`,
      summary: 'Have this host forget an address or a device (signed request)',
      middleware,
      request: { params, body: json(z.strictObject({ id: z.int() }), 'The subscription') },
      responses: settings,
    }),
    async (c) => {
      const [, member] = await caller(c)
      const { id } = c.req.valid('json')
      if (subscriptions.of(member).some((each) => each.id === id)) subscriptions.remove(id)
      return c.json(settingsOf(member))
    },
  )
  return api
}
