import { setImmediate } from 'node:timers/promises'
import { Gauge } from 'prom-client'
import type { Did } from '../../protocol/did.ts'
import { hour } from '../../protocol/time.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import type { HostContext } from '../context.ts'
import { BackgroundCommits } from '../database/background-commits.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import type { Store } from '../posts/storage/store.ts'
import { addresseeOf, createDelivery } from './delivery/deliver.ts'
import type { Addressee } from './delivery/messages.ts'
import { DeliveryQueue } from './delivery/queue.ts'
import { type SendMail, smtpSender, smtpSettingsOf } from './delivery/smtp.ts'
import { pushSender } from './delivery/web-push.ts'
import { notificationRoutes } from './routes.ts'
import { Collector } from './sources/collector.ts'
import { NotificationKeys } from './storage/keys.ts'
import { NotificationList } from './storage/list.ts'
import { type Subscription, Subscriptions } from './storage/subscriptions.ts'

/** Tells members what concerns them: in a list, and by the email and push that they ask this host for. */
export interface Notifications extends Job {
  /** Undefined on a host without a mail server. */
  readonly sendMail: SendMail | undefined
  readonly subscriptions: Subscriptions
  addresseeOf(subscription: Subscription): Addressee | undefined
}

/** Events come once for each post. This pause lets many share one write. */
const gatherMs = 100

/** `ownMail` stands in for a mail server. */
export function createNotifications(
  context: HostContext,
  store: Store,
  authenticate: Authenticate,
  ownMail?: SendMail,
): Notifications {
  const { config, log, now, events, communities, network, origin } = context
  const smtp = smtpSettingsOf(config)
  const commits = new BackgroundCommits(context.db)
  const keys = new NotificationKeys(store.sql)
  const subscriptions = new Subscriptions(store.sql, now, () => events.emit('erasure'))
  const list = new NotificationList(store, subscriptions, now)
  const subject = config.contact ? `mailto:${config.contact}` : origin.replace(/^http:/, 'https:')
  const sendPush = pushSender(network, () => ({ subject, ...keys.vapid() }))
  const parts = {
    communities,
    commits,
    now,
    store,
    list,
    subscriptions,
    sendPush,
    sendMail: ownMail ?? (smtp && smtpSender(smtp)),
  }

  const deliver = createDelivery(parts)
  const queues = [new DeliveryQueue({ medium: 'push', atOnce: 16, subscriptions, log, deliver })]
  if (parts.sendMail) queues.push(new DeliveryQueue({ medium: 'mail', atOnce: 4, subscriptions, log, deliver }))
  const onQueued = (): void => {
    for (const queue of queues) queue.wake()
  }
  const collector = new Collector(context, store, list, commits)
  const collecting = new Loop({
    name: 'notifications',
    log,
    everyMs: 1000,
    run: (signal) => collector.run(signal, onQueued),
  })
  const pruning = new Loop({
    name: 'old notifications',
    log,
    everyMs: hour * 1000,
    async run(signal) {
      subscriptions.prune()
      while (!signal.aborted && list.prune()) await setImmediate()
    },
  })
  new Gauge({
    name: 'fora_notifications_due',
    help: 'Subscriptions for which a message waits to be sent, by medium',
    labelNames: ['medium'],
    registers: [context.metrics],
    collect() {
      for (const medium of ['mail', 'push'] as const) this.set({ medium }, subscriptions.countWaiting(medium))
    },
  })

  let gathering: NodeJS.Timeout | undefined
  const wake = (contract: Did): void => {
    collector.note(contract)
    gathering ??= setTimeout(() => {
      gathering = undefined
      collecting.wake()
    }, gatherMs)
  }
  const loops = [collecting, pruning, ...queues]
  return {
    routes: notificationRoutes(context, { ...parts, keys, authenticate, onQueued }),
    sendMail: parts.sendMail,
    subscriptions,
    addresseeOf: (subscription) => addresseeOf(parts, subscription),
    start() {
      events.on('log', wake).on('posts', wake)
      for (const { did } of context.watcher.status()) collector.note(did)
      for (const loop of loops) loop.start()
    },
    async stop() {
      events.off('log', wake).off('posts', wake)
      clearTimeout(gathering)
      await Promise.all(loops.map((loop) => loop.stop()))
      await commits.stop()
    },
  }
}
