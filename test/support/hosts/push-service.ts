import { createECDH, randomBytes } from 'node:crypto'
import ece from 'http_ece'
import { jwtVerify } from 'jose'
import type { PushMessage } from '../../../protocol/notifications.ts'
import { serveOnLoopback } from '../loopback.ts'

export type PushService = Awaited<ReturnType<typeof startPushService>>

/** A push service and its browsers in one: it checks who sends, and decrypts what it gets. */
export async function startPushService() {
  const devices = new Map<string, ReturnType<typeof subscribe>>()
  const server = await serveOnLoopback(async (request) => {
    const device = devices.get(request.url)
    if (device?.status !== 201) return new Response(null, { status: device?.status ?? 404 })
    const [, token = '', key = ''] = /^vapid t=(\S+), k=(\S+)$/.exec(request.headers.get('authorization') ?? '') ?? []
    const point = Buffer.from(key, 'base64url')
    const [x, y] = [point.subarray(1, 33).toString('base64url'), point.subarray(33).toString('base64url')]
    await jwtVerify(token, { kty: 'EC', crv: 'P-256', x, y }, { audience: server.origin })
    const plain = ece.decrypt(Buffer.from(await request.arrayBuffer()), { version: 'aes128gcm', ...device.secrets })
    device.received.push(JSON.parse(plain.toString()))
    return new Response(null, { status: 201 })
  })
  function subscribe() {
    const privateKey = createECDH('prime256v1')
    const keys = {
      p256dh: privateKey.generateKeys().toString('base64url'),
      auth: randomBytes(16).toString('base64url'),
    }
    const subscription = { endpoint: `${server.origin}/${devices.size}`, keys }
    const device = {
      subscription,
      secrets: { privateKey, authSecret: keys.auth },
      status: 201,
      received: [] as PushMessage[],
    }
    devices.set(subscription.endpoint, device)
    return device
  }
  return { subscribe, close: server.close }
}
