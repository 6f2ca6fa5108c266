// Shows what the host pushes while no page is open. It holds no key, and keeps nothing.
import type { PushMessage } from '../../protocol/notifications.ts'

interface Extendable {
  waitUntil(work: Promise<unknown>): void
}

/** The compiler knows a page's globals, and cannot know a worker's beside them. */
interface WorkerScope {
  readonly registration: ServiceWorkerRegistration
  readonly clients: { openWindow(url: string): Promise<unknown> }
  skipWaiting(): Promise<void>
  addEventListener(type: 'install', listener: () => void): void
  addEventListener(type: 'push', listener: (event: Extendable & { data?: { json(): PushMessage } }) => void): void
  addEventListener(
    type: 'notificationclick',
    listener: (event: Extendable & { notification: Notification }) => void,
  ): void
}

const worker = self as unknown as WorkerScope

worker.addEventListener('install', () => void worker.skipWaiting())

worker.addEventListener('push', (event) => {
  const { title = 'Fora', body, tag, url } = event.data?.json() ?? {}
  event.waitUntil(worker.registration.showNotification(title, { body, tag, data: url, icon: '/assets/app-icon.png' }))
})

worker.addEventListener('notificationclick', (event) => {
  event.notification.close()
  event.waitUntil(worker.clients.openWindow(event.notification.data ?? worker.registration.scope))
})
