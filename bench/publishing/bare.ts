// The ceiling: sign on the thread pool and POST, with no queue, no proof, no address guard and nothing on disk.
import { generateKeyPairSync } from 'node:crypto'
import { request } from 'undici'
import { limits } from '../../protocol/limits.ts'
import { signCavage } from '../../relay/federation/signatures/cavage.ts'
import { takeOrders, text } from './sender.ts'

const actor = 'http://127.0.0.1/c/garden'
const key = { id: `${actor}#main-key`, ...generateKeyPairSync('rsa', { modulusLength: 2048 }) }
// As long as Fora's two.
const bodies = [3500, 1000].map((length) => JSON.stringify({ type: 'Announce', actor, content: text.padEnd(length) }))

async function sendAll(waiting: string[]): Promise<void> {
  for (let inbox = waiting.pop(); inbox !== undefined; inbox = waiting.pop()) {
    for (const body of bodies) {
      const headers = await signCavage({ method: 'POST', url: new URL(inbox), body, key, now: Date.now() })
      await (await request(inbox, { method: 'POST', headers, body })).body.dump()
    }
  }
}

takeOrders(actor, (inboxes) => {
  const waiting = [...inboxes]
  return Promise.all(Array.from({ length: limits.deliveriesAtOnce.value }, () => sendAll(waiting)))
})
