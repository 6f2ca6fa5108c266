import { randomBytes } from 'node:crypto'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../protocol/limits.ts'
import { communityDid, type Person, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { startScriptedHost } from '../../test/support/hosts/scripted-host.ts'
import { serveOnLoopback } from '../../test/support/loopback.ts'
import { positionOf } from '../posts/storage/objects.ts'
import { PeerHost } from './peer-host.ts'
import { RangeTree } from './range-tree.ts'
import { Reconciler } from './reconciler.ts'

let script: ScriptedCommunity
let alice: Person
let running: (() => Promise<void>)[]
beforeEach(() => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  running = []
})
afterEach(() => Promise.all(running.map((stop) => stop())))

async function start(options) {
  const host = await startScriptedHost(script, options)
  running.push(host.stop)
  return host
}

/** A peer that answers as a test says. */
async function startFake(answers) {
  const calls = []
  const server = await serveOnLoopback(async (request) => {
    const name = request.url.includes('/images/') ? 'image' : request.url.split('/').at(-1)
    calls.push(name)
    const body = request.method === 'POST' ? await request.json() : undefined
    const usual = {
      peers: { community: communityDid, origin: server.origin, peers: [] },
      objects: { outcomes: [] },
      ranges: { total: 0, ranges: [] },
    }
    const answer = answers[name]?.(body) ?? usual[name]
    return answer instanceof Response ? answer : Response.json(answer)
  })
  running.push(server.close)
  return { origin: server.origin, calls }
}

function reconcilerOf(host, origin, network = host.context.network) {
  const tree = new RangeTree(host.posts.store.sql, host.community.id)
  return new Reconciler(host.posts, host.community, tree, new PeerHost(network, origin, communityDid))
}

const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 })
const write = (count, text = 'post') => Promise.all(Array.from({ length: count }, () => alice.post(text)))

it('finds other hosts through a seed, and pushes new posts without waiting to reconcile', async () => {
  const seed = await start({ syncMs: 3_600_000 })
  script.change('settings', '', { seedHosts: [`${seed.origin}/`] })
  const hosts = [seed, await start({ syncMs: 3_600_000 }), await start({ syncMs: 3_600_000 })]
  const linked = (host) => host.replication.status(host.community).filter(({ reconciled }) => reconciled).length
  await eventually(() => hosts.map(linked)).toEqual([2, 2, 2])
  const gif = Buffer.from('GIF89a leek')
  const { hash, mediaType } = await hosts[1].ask('images', { as: alice, body: gif })
  await hosts[1].send(await alice.post('news', { images: [{ hash, mediaType, alt: 'A leek' }] }))
  await eventually(() => Promise.all(hosts.map((host) => host.texts()))).toEqual([['news'], ['news'], ['news']])
  await eventually(async () => (await hosts[2].request(`/api/v1/images/${hash}`)).text()).toBe('GIF89a leek')
})

it('levels two sets in both directions, for few bytes, and for one request when they agree', async () => {
  const [a, b] = [await start(), await start()]
  const posts = await Promise.all(
    Array.from({ length: 600 }, (_, n) => alice.post('x', {}, { published: 1e12 + n * 1e6 })),
  )
  await a.copy(...posts.filter((_, n) => n !== 7))
  await b.copy(...posts.filter((_, n) => n !== 400))
  const sizes = []
  const request = async (url, question) => {
    const answer = await a.context.network.request(url, question)
    sizes.push(question.body.length + answer.body.length)
    return answer
  }
  const reconciler = reconcilerOf(a, b.origin, { request })
  await reconciler.run({ listed: false })
  expect([a.count(), b.count()]).toEqual([600, 600])
  expect(sizes.splice(0).reduce((sum, size) => sum + size)).toBeLessThan(10_000)
  await reconciler.run({ listed: false })
  expect(sizes).toHaveLength(1)
})

it('copies more than fits into one exchange, with what is hidden for now', async () => {
  const b = await start()
  const a = await start({ peers: [b.origin], syncMs: 3_600_000 })
  await a.copy(...(await write(60, 'x'.repeat(limits.postLength.value))))
  script.ban('member', alice.did)
  script.change('settings', '', { seedHosts: [a.origin] })
  await eventually(() => b.count()).toBe(60)
  expect(await b.texts()).toEqual([])
  script.ban('member', alice.did, false)
  await eventually(async () => (await b.texts()).length).toBe(20)
})

it('takes no forgery or false image from a peer, and gets the real ones from another', async () => {
  const honest = await start()
  const { hash, mediaType } = await honest.ask('images', { as: alice, body: Buffer.from('GIF89a real') })
  const post = await alice.post('true', { images: [{ hash, mediaType, alt: 'A leek' }] })
  const invented = await script.person('eve').post('invented')
  const altered = { ...post.activity, object: { ...post.activity.object, content: 'false' } }
  const liar = await startFake({
    ranges: () => ({ total: 2, ranges: [{ positions: [post, invented].map(positionOf) }] }),
    fetch: () => ({ covered: 2, objects: [altered, invented.activity] }),
    image: () => new Response('GIF89a false'),
  })
  const host = await start({ peers: [liar.origin] })
  await eventually(() => liar.calls.filter((name) => name === 'ranges').length).toBeGreaterThan(2)
  expect([host.count(), liar.calls.filter((name) => name === 'fetch').length]).toEqual([0, 1])
  await honest.send(post)
  await host.push(post)
  await eventually(() => liar.calls).toContain('image')
  script.change('settings', '', { seedHosts: [honest.origin] })
  await eventually(async () => (await host.request(`/api/v1/images/${hash}`)).text()).toBe('GIF89a real')
})

it.each([
  [
    'ranges that never end',
    { ranges: ({ ranges }) => ({ total: 1, ranges: ranges.map(() => ({ parts: Array(16).fill('x') })) }) },
  ],
  [
    'objects that it never gives',
    {
      ranges: () => ({
        total: 1,
        ranges: [{ positions: Array.from({ length: 256 }, () => randomBytes(36).toString('hex')) }],
      }),
      fetch: () => ({ covered: 1, objects: [] }),
    },
  ],
])('spends a bounded effort on a peer with %s', async (_, answers) => {
  const peer = await startFake(answers)
  await reconcilerOf(await start(), peer.origin).run({ listed: true })
  expect(peer.calls.length).toBeLessThanOrEqual(limits.peerIdleRequests.value)
})

it.each([
  ['bad_peer', () => new Response('<html>')],
  ['bad_peer', () => ({ total: 1, ranges: [{ positions: ["' OR 1"] }] })],
  ['answer_too_large', () => new Response(' '.repeat(2_000_000))],
])('ends a round with %s when an answer is nonsense', async (code, ranges) => {
  const peer = await startFake({ ranges })
  await expect(reconcilerOf(await start(), peer.origin).run({ listed: true })).rejects.toMatchObject({ code })
})

it('keeps an announced host only if it answers for the community under that address, and only so many', async () => {
  const host = await start({ syncMs: 3_600_000 })
  const announce = async (origin) => (await host.ask('replication/peers', { body: { origin } })).peers
  const other = await startFake({ peers: () => ({ community: 'did:fora:a:other', origin: other.origin, peers: [] }) })
  const alias = await startFake({ peers: () => ({ community: communityDid, origin: host.origin, peers: [] }) })
  for (const origin of [other.origin, alias.origin, `${alias.origin}/path`, host.origin, 'nonsense', 'null']) {
    expect(await announce(origin)).toEqual([])
  }
  for (let count = 0; count <= limits.peersPerSource.value; count++) await announce((await startFake({})).origin)
  expect(host.replication.peers(host.community)).toHaveLength(limits.peersPerSource.value)
})

it('stops listening to an address that pushes junk', async () => {
  const host = await start()
  const push = () => host.ask('replication/objects', { body: { objects: Array(limits.batchObjects.value).fill({}) } })
  for (let sent = 0; sent < limits.peerRefusals.value; sent += limits.batchObjects.value)
    expect((await push()).http).toBe(200)
  expect((await push()).code).toBe('rate_limited')
})
