// What a host tells a member. It only points at things, which clients check where they read them.
import * as z from 'zod'

export const notificationKinds = [
  'vote_opened',
  'vote_closing',
  'vote_decided',
  'irreversible',
  'standing',
  'keys',
  'reply',
  'mention',
  'message',
  'application',
  'motion',
  'report',
  'held',
] as const

export type NotificationKind = (typeof notificationKinds)[number]

export const notificationSchema = z.object({
  id: z.int().describe('Rises with each notification on this host'),
  kind: z.string().describe(`One of ${notificationKinds.join(', ')}; later releases may add others`),
  time: z.int().describe('In milliseconds'),
  unread: z.boolean(),
  text: z.string().describe('One sentence, as plain text'),
  detail: z.string().optional().describe("The start of a post, or a deadline. Never a direct message's text"),
  url: z.string().describe('The page to act on'),
})

export type Notification = z.infer<typeof notificationSchema>

export const unreadSchema = z.object({ unread: z.int().describe('Counted up to 100') })

export const notificationPageSchema = unreadSchema.extend({
  items: z.array(notificationSchema),
  next: z.string().optional(),
})

export type NotificationPage = z.infer<typeof notificationPageSchema>

export const frequencySchema = z.enum(['instant', 'daily'])

export type Frequency = z.infer<typeof frequencySchema>

/** As a browser's `PushSubscription.toJSON()` gives it. */
export const pushSubscriptionSchema = z.object({
  endpoint: z.string().max(2048),
  keys: z.object({ p256dh: z.string().regex(/^[\w-]{87}=?$/), auth: z.string().regex(/^[\w-]{22}(==)?$/) }),
})

export type PushSubscription = z.infer<typeof pushSubscriptionSchema>

/** What a service worker is sent. */
export interface PushMessage {
  readonly version: 1
  readonly title: string
  readonly body: string
  readonly url: string
  /** The same for every attempt, so that a device shows a repeat in place of the first. */
  readonly tag: string
}

const subscriptionSchema = z.object({
  id: z.int(),
  medium: z.enum(['mail', 'push']),
  address: z.string().describe("An email address, or the SHA-256 of a push subscription's endpoint"),
  label: z.string().optional().describe('Which device'),
  frequency: frequencySchema,
  confirmed: z.boolean(),
  failure: z.string().optional().describe('Why the last attempt failed'),
})

export const deliverySettingsSchema = z.object({
  sendsMail: z.boolean().describe('False when the operator has named no mail server'),
  pushKey: z.string().describe("This host's VAPID key"),
  subscriptions: z.array(subscriptionSchema),
})

export type DeliverySettings = z.infer<typeof deliverySettingsSchema>
