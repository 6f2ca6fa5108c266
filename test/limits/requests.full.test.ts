// Every route that takes a body, on a host whose heap is too small to hold what a careless parser would make of it.
import { once } from 'node:events'
import { connect } from 'node:net'
import { afterAll, beforeAll, expect, it } from 'vitest'
import type { LocalMember } from '../../localnet/founding.ts'
import { limits } from '../../protocol/limits.ts'
import { signRequest } from '../../protocol/requests/signed-request.ts'
import { createPages } from '../../web/app.ts'
import { type ScriptedPeer, startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import { writePost } from '../support/hosts/posting.ts'
import { startWorld, type World } from '../support/world.ts'

const api = '/api/v1/communities/:did'
const { requestBytes, batchBytes, imageBytes, activityBytes } = limits
const bodyLimits: Record<string, { value: number }> = {
  '/api/v1/contracts/:did/messages': requestBytes,
  '/api/v1/founding': requestBytes,
  [`${api}/invitees`]: requestBytes,
  [`${api}/invitations/mail`]: requestBytes,
  [`${api}/upgrade-code`]: requestBytes,
  [`${api}/handover`]: limits.handoverBytes,
  [`${api}/outbox`]: requestBytes,
  '/c/:slug/members/:handle/outbox': requestBytes,
  [`${api}/import`]: batchBytes,
  [`${api}/images`]: imageBytes,
  [`${api}/replication/peers`]: batchBytes,
  [`${api}/replication/ranges`]: batchBytes,
  [`${api}/replication/fetch`]: batchBytes,
  [`${api}/replication/objects`]: batchBytes,
  [`${api}/notifications/read`]: requestBytes,
  [`${api}/notifications/subscriptions/end`]: requestBytes,
  [`${api}/notifications/subscriptions/mail`]: requestBytes,
  [`${api}/notifications/subscriptions/push`]: requestBytes,
  '/c/:slug/confirm-address': requestBytes,
  '/c/:slug/unsubscribe': requestBytes,
  '/c/:slug/posts/:id/report': requestBytes,
  '/excerpt/:did': requestBytes,
  '/inbox': activityBytes,
  '/c/:slug/inbox': activityBytes,
  '/c/:slug/governance/inbox': activityBytes,
  '/c/:slug/members/:handle/inbox': activityBytes,
}
const routes = Object.entries(bodyLimits).map(([route, { value }]) => [route, value] as const)

let world: World
let host: Awaited<ReturnType<World['spawnHost']>>
let peer: ScriptedPeer
let guest: ReturnType<ScriptedPeer['account']>
let alice: LocalMember

beforeAll(async () => {
  world = await startWorld({ hostOptions: { pages: createPages } })
  alice = world.members.alice as LocalMember
  host = await world.spawnHost(1, {}, { env: { NODE_OPTIONS: '--max-old-space-size=128' } })
  peer = await startScriptedPeer()
  guest = peer.account('guest')
})
afterAll(async () => {
  await peer?.close()
  await world?.stop()
})

const pathOf = (route: string) =>
  route.replace(':did', world.did).replace(':slug', 'garden').replace(':handle', 'alice')

/** Signed by someone whom the host accepts, so that the body is really read. */
async function post(route: string, text: string) {
  const [url, body] = [host.url + pathOf(route), Buffer.from(text)]
  const signature = await signRequest({ method: 'POST', url, body }, alice, Date.now())
  const asMember = { method: 'POST', body, headers: { ...signature, 'content-type': 'application/json' } }
  const response = await fetch(url, route.endsWith('/inbox') ? await guest.sign(url, text) : asMember).catch(() => {
    throw new Error(`The host gave no answer:\n${host.stderr.slice(-1500)}`)
  })
  return { status: response.status, text: await response.text() }
}

/** Sends a body that never ends. Returns the answer, if one came, and how much went out before the host hung up. */
async function flood(path: string, framing: string) {
  const socket = connect(Number(new URL(host.url).port), '127.0.0.1').on('error', () => {})
  let [answer, sent] = ['', 0]
  socket.on('data', (data) => {
    answer += data
  })
  socket.write(`POST ${path} HTTP/1.1\r\nhost: fora\r\ncontent-type: application/json\r\n${framing}\r\n\r\n`)
  const chunk = `10000\r\n${' '.repeat(65_536)}\r\n`
  const ended = Promise.race([once(socket, 'data'), once(socket, 'close')]).catch(() => {})
  for (; answer === '' && !socket.destroyed && sent < 200e6; sent += 65_536) {
    await Promise.race([new Promise((written) => socket.write(chunk, () => setImmediate(written))), ended])
  }
  socket.destroy()
  return { answer, sent }
}

it('knows the limit of every route that takes a body', () => {
  const taking = world.hosts[0]?.routes.filter(({ method }) => !['GET', 'ALL'].includes(method))
  expect(new Set(taking?.map(({ path }) => path))).toEqual(new Set(Object.keys(bodyLimits)))
})

it.each(routes)('%s refuses a byte more than %d, and a body without end', async (route, limit) => {
  expect((await post(route, ' '.repeat(limit))).status).not.toBe(413)
  expect(await post(route, ' '.repeat(limit + 1))).toMatchObject({
    status: 413,
    text: expect.stringContaining(`${limit}`),
  })
  for (const framing of ['transfer-encoding: chunked', 'content-length: 100000000000']) {
    const { answer, sent } = await flood(pathOf(route), framing)
    // Hanging up on a sender may cost it the answer. The rest is what sockets buffer.
    expect(answer).toMatch(/^(HTTP\/1.1 413|$)/)
    expect(sent).toBeLessThan(limit + 64e6)
  }
})

const fillings: Record<string, (room: number) => string> = {
  'nested lists': (room) => '['.repeat(room / 2) + ']'.repeat(room / 2),
  'nested objects': (room) => `${'{"a":'.repeat(room / 6)}0${'}'.repeat(room / 6)}`,
  'many numbers': (room) => `[${'0,'.repeat(room / 2)}0]`,
  'many objects': (room) => `[${'{},'.repeat(room / 3)}{}]`,
  'many keys': (room) => `{${Array.from({ length: room / 10 }, (_, n) => `"${n.toString(36)}":0`).join()}}`,
  'just few enough numbers': () => `[${'0,'.repeat(limits.jsonValues.value - 100)}0]`,
  'just few enough objects': () => `[${'{},'.repeat(limits.jsonValues.value / 2 - 100)}{}]`,
  'a long text': (room) => `"${'a'.repeat(room)}"`,
}

const takesJson = ([route]: readonly [string, number]) => !/\/(images|confirm-address|unsubscribe|report)$/.test(route)

it.each(routes.filter(takesJson))('%s refuses what is too deep, many or long within its size', async (route, limit) => {
  const { activity } = await writePost(world.did, alice, 'A post')
  const follow = { '@context': 'https://www.w3.org/ns/activitystreams', type: 'Follow', actor: guest.id }
  const inPost = [
    ...['@context', 'to', 'proof', 'extra'].map((field) => ({ ...activity, [field]: '?' })),
    { ...activity, object: { type: 'Note', content: 'A post', mediaType: 'text/markdown', attachment: '?' } },
  ]
  const shapes: Record<string, unknown[]> = {
    messages: [{ payload: '?', key: 'z', signature: '' }],
    outbox: inPost,
    import: [{ objects: '?' }, ...inPost.map((object) => ({ objects: [object] }))],
    objects: [{ objects: '?' }, ...inPost.map((object) => ({ objects: [object] }))],
    peers: [{ origin: '?' }],
    ranges: [{ ranges: '?' }],
    fetch: [{ positions: '?' }],
    inbox: ['@context', 'actor', 'object', 'proof'].map((field) => ({ ...follow, [field]: '?' })),
  }
  for (const shape of ['?', ...(shapes[route.split('/').at(-1) as string] ?? [])]) {
    for (const [name, fill] of Object.entries(fillings)) {
      const frame = JSON.stringify(shape)
      const { status, text } = await post(route, frame.replace('"?"', fill(limit - 4096)))
      const about = `${name} in ${frame.slice(Math.max(0, frame.indexOf('"?"') - 20), frame.indexOf('"?"') + 3)}: ${status} ${text.slice(0, 200)}`
      // A batch answers for each of its objects, and an inbox ignores what is not for it.
      const isRefused = (status >= 400 && status < 500) || text.includes('"refused"') || status === 202
      expect.soft(isRefused, about).toBe(true)
      expect.soft(text.length, about).toBeLessThan(4096)
    }
  }
})

it('refuses headers past their limit, and has come through all of it unharmed', async () => {
  const long = await fetch(`${host.url}/c/garden?${'a'.repeat(limits.headerBytes.value)}`)
  expect(long.status).toBe(431)
  expect((await (await writePost(world.did, alice, 'Still here')).sendTo(host.url)).status).toBe(201)
  expect(host.stderr.split('\n').filter((line) => line.includes('"level":"error"'))).toEqual([])
})
