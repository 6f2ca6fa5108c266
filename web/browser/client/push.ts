import { base64urlnopad } from '@scure/base'
import { ForaError } from '../../../protocol/errors.ts'
import type { PushSubscription } from '../../../protocol/notifications.ts'
import { pageInfo } from '../page-info.ts'

const refusal = (message: string): ForaError => new ForaError('unsupported', 'no_push', message)

/** Asks the reader's leave, and then their browser's push service for an address. Each community gets its own. */
export async function subscribeToPush(hostKey: () => Promise<string>): Promise<PushSubscription> {
  if (!('serviceWorker' in navigator && 'PushManager' in window)) {
    throw refusal(
      'This browser cannot get push here. On an iPhone, add the site to your Home Screen and open it there.',
    )
  }
  // Before anything that takes time, or the browser no longer takes it for the answer to a tap.
  if ((await Notification.requestPermission()) !== 'granted') {
    throw refusal('This browser blocks notifications from this site. Allow them in its settings, then try again.')
  }
  const key = await hostKey()
  await navigator.serviceWorker.register('/service-worker.js', { scope: pageInfo.base })
  const { pushManager } = await navigator.serviceWorker.ready
  const old = await pushManager.getSubscription()
  const oldKey = old?.options.applicationServerKey
  if (oldKey && base64urlnopad.encode(new Uint8Array(oldKey)) !== key) await old.unsubscribe()
  const subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key }).catch(() => {
    throw refusal('This browser’s push service is not answering, or is turned off. Try again later, or use email.')
  })
  return subscription.toJSON() as PushSubscription
}

/** Whoever uses this browser next must not hear what concerns the member who used it last. */
export async function stopPush(): Promise<void> {
  for (const { pushManager } of (await navigator.serviceWorker?.getRegistrations()) ?? []) {
    await (await pushManager?.getSubscription())?.unsubscribe()
  }
}
