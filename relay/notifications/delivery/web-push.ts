// Web Push: RFC 8030, encrypted as in RFC 8291, from a sender that RFC 8292 identifies.
import { ECDH } from 'node:crypto'
import { generateRequestDetails } from 'web-push'
import { ForaError } from '../../../protocol/errors.ts'
import type { PushMessage, PushSubscription } from '../../../protocol/notifications.ts'
import { day } from '../../../protocol/time.ts'
import type { Network } from '../../network/network.ts'

export interface VapidDetails {
  /** How a push service can reach the operator. */
  readonly subject: string
  readonly publicKey: string
  readonly privateKey: string
}

/** Fails with `gone` when the browser has dropped its subscription. No error names the address, which is a secret. */
export type SendPush = (to: PushSubscription, message: PushMessage, signal?: AbortSignal) => Promise<void>

/** `web-push` only encrypts and signs. The request leaves by the host's own way out, with its checks of the address. */
export function pushSender(network: Pick<Network, 'request'>, vapidDetails: () => VapidDetails): SendPush {
  return async (to, message, signal) => {
    checkSubscription(to)
    const options = { vapidDetails: vapidDetails(), TTL: 7 * day, topic: message.tag }
    const { headers, body } = generateRequestDetails(to, JSON.stringify(message), options)
    const { status } = await network.request(to.endpoint, {
      method: 'POST',
      headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)])),
      body,
      maxBytes: 65_536,
      signal,
    })
    if (status === 404 || status === 410) {
      throw new ForaError('gone', 'push_gone', 'The push service no longer knows this browser. Turn push on again.')
    }
    if (status >= 300) throw new ForaError('unavailable', 'push_failed', `The push service answered ${status}.`)
  }
}

function checkSubscription({ endpoint, keys }: PushSubscription): void {
  try {
    new URL(endpoint)
    ECDH.convertKey(keys.p256dh, 'prime256v1', 'base64url')
  } catch {
    throw new ForaError('invalid', 'invalid_subscription', 'A push subscription needs an address and a P-256 key.')
  }
}
