// Two real hosts. Each test rewrites what the first one answers, on its way to the client.
import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../protocol/limits.ts'
import { guestPostId } from '../../protocol/objects/ids.ts'
import { verifyObject } from '../../protocol/objects/signed-object.ts'
import {
  agreementKey,
  communityDid,
  keyOf,
  type Person,
  ScriptedCommunity,
} from '../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../test/support/hosts/scripted-host.ts'
import type { Json } from '../../test/support/loopback.ts'
import { HostPool } from '../hosts.ts'
import { readMessages, sendMessage } from './direct-messages.ts'
import { exportArchive } from './exporting.ts'
import type { Participant } from './participant.ts'
import { findPost, readFeed, readImage, readThread, searchPosts } from './reading.ts'
import { post } from './writing.ts'

let script: ScriptedCommunity
let hosts: ScriptedHost[]
let alice: Person
let bob: Person
let faults: string[]
let me: Participant
/** Gets the honest answer lazily, so that it can also keep a request from the host. */
let hostile: (path: string, honest: () => Promise<Json>, init: RequestInit) => Promise<Json> | undefined

const agreement = await agreementKey()
const png = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 1)
const longAgo = (minutes = 10) => ({ published: Date.now() - minutes * 60_000 })

function participant({ did, key }: Person, through = hosts): Participant {
  const fetchThrough = async (url, init) => {
    const honest = async () => (await fetch(url, init)).json()
    const answer = url.startsWith(hosts[0].origin) && hostile(new URL(url).pathname, honest, init)
    if (!answer) return fetch(url, init)
    const value = await answer
    return value instanceof Response ? value : Response.json(value)
  }
  const onFault = (host, { code }) => faults.push(`${hosts.findIndex(({ origin }) => origin === host)} ${code}`)
  const pool = new HostPool(
    through.map(({ origin }) => origin),
    { fetch: fetchThrough, onFault },
  )
  const members = { member: async (did) => ({ signing: script.keys.get(did), agreement: [agreement.publicKey] }) }
  const community = {
    did: communityDid,
    view: () => script.view,
    refresh: async () => {},
    complete: { height: script.height },
    access: { hosts: pool, members },
  }
  return { community, identity: { did, device: key, agreement } }
}

beforeEach(async () => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  bob = script.member('bob')
  hosts = [await startScriptedHost(script), await startScriptedHost(script)]
  faults = []
  hostile = () => undefined
  me = participant(alice)
})
afterEach(() => Promise.all(hosts.map((host) => host.stop())))

const everywhere = (...objects) => Promise.all(hosts.map((host) => host.copy(...objects)))
const texts = ({ items }) => items.map(({ content, text }) => content?.text ?? text)
const feed = async (query?) => texts(await readFeed(me.community, query))
const rewrite = (ending: string, change: (items: Json[]) => Json[] | Promise<Json[]>) => {
  hostile = (path, honest) =>
    path.endsWith(ending) ? honest().then(async (page) => ({ ...page, items: await change(page.items) })) : undefined
}
const showing = (like, object) => ({ ...like, id: object.id, objects: [object.activity] })

it.each([
  [
    'alters a post',
    (real) => ({ ...real, objects: [{ ...real.objects[0], object: { ...real.objects[0].object, content: 'false' } }] }),
  ],
  ['shows a post without a signature', (real) => ({ ...real, id: 'f'.repeat(64), objects: [] })],
  ["borrows another post's signature", (real) => ({ ...real, id: 'f'.repeat(64) })],
  ['signs for a member', async (real) => showing(real, await alice.post('false', {}, { signer: keyOf('host') }))],
  ["shows a stranger's post", async (real) => showing(real, await script.person('eve').post('false'))],
  [
    'replays from another community',
    async (real) => showing(real, await alice.post('false', {}, { community: 'did:fora:a:b' })),
  ],
  ['pins a post with a future date', async (real) => showing(real, await bob.post('false', {}, { published: 4e12 }))],
  ["passes a member's name off as a guest's", (real) => ({ ...real, id: guestPostId('x'), objects: [] })],
])('moves on from a host that %s', async (_, forge) => {
  await everywhere(await alice.post('true'))
  rewrite('/feed', async ([real]) => [await forge(real)])
  await expect(readFeed(participant(alice, hosts.slice(0, 1)).community)).rejects.toMatchObject({ code: 'host_lied' })
  expect(await feed()).toEqual(['true'])
  expect(faults).toEqual(['0 host_lied'])
  expect(me.community.access.hosts.urls[0]).toBe(hosts[1].origin)
})

it('takes text and author from the signed object, whatever the host writes beside it', async () => {
  await everywhere(await alice.post('true'))
  const author = { id: bob.did, handle: 'bob', guest: false }
  rewrite('/feed', ([real]) => [{ ...real, time: 1, content: { ...real.content, text: 'false', author } }])
  const { items } = await readFeed(participant(alice, hosts.slice(0, 1)).community)
  expect(items).toMatchObject([{ content: { text: 'true', author: { handle: 'alice' } } }])
})

it('applies bans, removals and revoked keys that a host ignores', async () => {
  script.setKey(alice.did, keyOf('stolen'), 'current')
  const removed = await alice.post('removed')
  await everywhere(removed, await bob.post('banned'), await alice.post('stolen', {}, { signer: keyOf('stolen') }))
  await everywhere(await alice.post('fine'))
  const { items } = await hosts[0].ask('feed')
  rewrite('/feed', () => items)
  script.ban('member', bob.did)
  script.ban('post', removed.id)
  script.setKey(alice.did, keyOf('stolen'), 'compromised')
  expect([items.length, await feed()]).toEqual([4, ['fine']])
})

it('pages without a gap through what each host lacks, and blames them', async () => {
  const posts = await Promise.all(
    [...'abcdefghi'].map((text, index) => alice.post(`word ${text}`, {}, longAgo(10 + index))),
  )
  await hosts[0].copy(...posts.filter((_, index) => index % 3 !== 0))
  await hosts[1].copy(...posts.filter((_, index) => index % 3 !== 1))
  for (const read of [readFeed, (community, query) => searchPosts(community, 'word', query)]) {
    const pages = [await read(me.community, { limit: 2 })]
    while (pages.at(-1).next) pages.push(await read(me.community, { limit: 2, after: pages.at(-1).next }))
    expect(pages.flatMap(texts)).toEqual(posts.map(({ statement }) => statement.text))
  }
  expect(new Set(faults)).toEqual(new Set(['0 host_withholds', '1 host_withholds']))
})

it('honours an edit and a deletion that only one host admits to', async () => {
  const [edited, deleted] = [await alice.post('before', {}, longAgo()), await alice.post('regretted', {}, longAgo())]
  await everywhere(edited, deleted)
  await hosts[1].copy(
    await alice.say({ kind: 'edit', post: edited.id, text: 'after' }),
    await alice.say({ kind: 'delete', post: deleted.id }),
  )
  expect(await feed()).toEqual(['after'])
  expect((await findPost(me.community, deleted.id)).status).toBe('deleted')
  expect(faults).toEqual([])
})

it('does not let a host hide a post by calling it deleted or removed, nor graft one onto a thread', async () => {
  const [first, other] = [await alice.post('first'), await alice.post('other')]
  const [reply, elsewhere] = [
    await bob.post('reply', { parent: first.id }),
    await bob.post('yes', { parent: other.id }),
  ]
  await everywhere(first, other, reply, elsewhere)
  rewrite('/thread', ([real]) => [
    { ...real, status: 'removed', content: undefined, objects: [] },
    showing(real, elsewhere),
  ])
  const thread = await readThread(me.community, reply.id.slice(0, 18))
  expect([thread.first, ...thread.replies].map(({ content }) => content.text)).toEqual(['first', 'reply'])
})

it("shows a guest's reply under its server's name, unless the guest is banned", async () => {
  const first = await alice.post('first')
  await everywhere(first)
  const [url, actor] = ['https://social.example/notes/1', 'https://social.example/gus']
  const author = { id: actor, handle: 'alice', guest: false }
  const content = { author, url, text: 'hello', html: '', images: [] }
  const guest = { id: guestPostId(url), parent: first.id, root: first.id, depth: 1, time: 1, status: 'shown', content }
  rewrite('/thread', () => [{ ...guest, objects: [], replies: 0, likes: 0 }])
  const authors = async () => (await readThread(me.community, first.id)).replies.map((reply) => reply.content.author)
  expect(await authors()).toEqual([{ id: actor, handle: 'alice@social.example', guest: true }])
  script.ban('guest', actor)
  expect(await authors()).toEqual([])
})

it('gets a post and a message past a host that acknowledges and drops them', async () => {
  const acknowledge = async (body) => ({
    id: verifyObject(JSON.parse(Buffer.from(body).toString())).id,
    state: 'stored',
  })
  hostile = (path, _, { body }) => (path.endsWith('/outbox') ? acknowledge(body) : undefined)
  await post(me, { text: 'public' })
  await sendMessage(me, ['bob'], 'private')
  expect([hosts[0].count(), await feed(), texts(await readMessages(participant(bob)))]).toEqual([
    0,
    ['public'],
    ['private'],
  ])
  script.ban('member', alice.did)
  await expect(post(me, { text: 'more' })).rejects.toMatchObject({ code: 'banned' })
})

it('does not wait long for a host that hangs', async () => {
  await everywhere(await alice.post('true'))
  hostile = (_path, _honest, { signal }) =>
    new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))
  let reason = ''
  me.community.access.hosts.blame = (_, { message }) => (reason ||= message)
  expect(await feed()).toEqual(['true'])
  expect(reason).toContain('far slower than the other hosts')
})

it('takes an image, and an export, only as they were signed', async () => {
  let last: Json
  const lastObject = { read: () => last, write: (next) => (last = next) }
  await post({ ...me, lastObject }, { text: 'leeks', images: [{ bytes: png, alt: 'Leeks' }] })
  const { hash } = (await readFeed(me.community)).items[0].content.images[0]
  hostile = (path) => (path.includes('/images/') ? Promise.resolve(new Response(Uint8Array.of(...png, 2))) : undefined)
  expect(await readImage(participant(alice).community, hash)).toEqual(png)
  expect((await exportArchive(participant(alice))).archive.images.get(hash)).toEqual(png)

  let pages = 0
  hostile = (path, honest) =>
    path.endsWith('/export') ? honest().then(({ items }) => ({ items, next: `${pages++}_` })) : undefined
  expect((await exportArchive(me)).archive.objects).toHaveLength(1)
  expect(pages).toBeLessThan(limits.idlePages.value + 5)

  const first = last.id
  await post({ ...me, lastObject }, { text: 'second' })
  rewrite('/export', (items) => items.filter(({ object }) => object.content !== 'leeks'))
  expect((await exportArchive(participant(alice, hosts.slice(0, 1)))).missing.objects).toEqual([first])
})
