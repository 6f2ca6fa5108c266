import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { ForaError } from '../../../protocol/errors.ts'
import { encodeMultikey } from '../../../protocol/keys.ts'
import { limits } from '../../../protocol/limits.ts'
import { signAgain } from '../../../protocol/objects/signed-object.ts'
import { keyOf, type Person, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../../test/support/hosts/scripted-host.ts'

let script: ScriptedCommunity
let host: ScriptedHost
let alice: Person
let bob: Person
let offset: number
let isResolving: boolean
beforeEach(async () => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  bob = script.member('bob')
  offset = 0
  isResolving = true
  const resolveKeys = async (did) => {
    if (!isResolving) throw new ForaError('unavailable', 'unreachable', 'No answer.')
    return script.keys.get(did)
  }
  const start = Date.now()
  host = await startScriptedHost(script, { now: () => start + offset, resolveKeys })
})
afterEach(() => host.stop())

const many = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)))
const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 10 })

describe.each([
  ['a client', async (object) => (await host.send(object, { did: (object.activity ?? object).actor })).code],
  ['a peer', async (object) => (await host.push(object))[0].problem?.code],
])('from %s', (_, refusalOf) => {
  const withKey = (state) => {
    script.setKey(alice.did, keyOf('other'), state)
    return alice.post('x', {}, { signer: keyOf('other') })
  }
  const altered = async (fields) => {
    const { activity } = await alice.post('true')
    return { ...activity, object: { ...activity.object, ...fields } }
  }
  it.each([
    ['bad_signature', () => altered({ content: 'false' })],
    ['too_large', () => altered({ content: 'x'.repeat(limits.postLength.value + 1) })],
    ['malformed_object', () => altered({ padding: [[[]]] })],
    ['unsupported_audience', async () => ({ ...(await altered({})), to: 'https://a.example/followers' })],
    ['unknown_key', () => alice.post('forged', {}, { signer: bob.key })],
    ['not_member', () => script.person('eve').post('x', {}, { seenHeight: script.height })],
    ['wrong_community', () => alice.post('x', {}, { community: 'did:fora:test-1:other' })],
    ['future_date', () => alice.post('x', {}, { published: Date.now() + 3_600_000 })],
    ['retired_key', () => withKey(1)],
    ['compromised_key', () => withKey('compromised')],
    ['banned', () => script.ban('member', alice.did) ?? alice.post('x', {}, { published: 1e12 })],
    [
      'not_member',
      () => script.change('member', alice.did, { status: 'left', ended: { time: 2e9 } }) ?? alice.post('x'),
    ],
    ['dissolved', () => script.change('summary', '', { dissolved: { time: 1 } }) ?? alice.post('x')],
    ['kind_not_allowed', () => script.change('settings', '', { contentKinds: ['image'] }) ?? alice.post('x')],
  ])('refuses with %s and stores nothing', async (code, make) => {
    expect(await refusalOf(await make())).toBe(code)
    expect(host.count()).toBe(0)
  })

  it('refuses a reply that is nested too deep', async () => {
    const chain = [await alice.post('0')]
    while (chain.length < limits.replyDepth.value + 2) chain.push(await alice.post('re', { parent: chain.at(-1).id }))
    await host.copy(...chain.slice(0, -2))
    expect(await refusalOf(chain.at(-2))).toBeUndefined()
    expect(await refusalOf(chain.at(-1))).toBe('too_deep')
  })

  it('bounds the replies that wait for a parent', async () => {
    await host.copy(...(await many(limits.orphanReplies.value, () => alice.post('re', { parent: 'f'.repeat(64) }))))
    expect(await refusalOf(await alice.post('re', { parent: 'f'.repeat(64) }))).toBe('unknown_parent')
    expect(await refusalOf(await alice.post('new'))).toBeUndefined()
  })
})

it.each(['outbox', 'push'])("limits one member's rate by %s, and no one else's", async (via) => {
  const hand = async (person, count) => {
    const objects = (await many(count, (index) => person.post(`${index}`))).map(({ activity }) => activity)
    const outcomes = await host.posts.intake.receive(host.community, objects, { via, member: person.did, sender: '' })
    return outcomes.flatMap(({ problem }) => problem?.code ?? [])
  }
  expect(await hand(alice, limits.memberObjects.value + 1)).toEqual(['rate_limited'])
  expect(await hand(bob, 1)).toEqual([])
  offset += 10_000
  expect(await hand(alice, 1)).toEqual([])
})

it('stores an object once, and lets no bad one sink its batch', async () => {
  const post = await alice.post('once')
  expect((await host.push(post, null, post)).map(({ state }) => state)).toEqual(['stored', 'refused', 'known'])
  expect(await host.send(post)).toEqual({ http: 200, id: post.id, state: 'known' })
  expect(await host.texts()).toEqual(['once'])
})

it('refuses a key for which anyone can sign', async () => {
  const neutral = Uint8Array.of(1, ...new Uint8Array(31))
  const publicKey = encodeMultikey({ type: 'ed25519', bytes: neutral })
  const signer = { publicKey, sign: async () => Uint8Array.of(...neutral, ...new Uint8Array(32)) }
  script.setKey(alice.did, signer, 'current')
  expect((await host.send(await alice.post('x', {}, { signer }))).code).toBe('bad_signature')
})

it('tells a member what they cannot do', async () => {
  const post = await alice.post('mine')
  expect(await host.ask('outbox', { body: post.activity })).toMatchObject({ http: 401 })
  expect(await host.ask('outbox', { as: alice, body: '{' })).toMatchObject({ http: 400, code: 'malformed_object' })
  expect(await host.send(post, bob)).toMatchObject({ http: 403, code: 'not_author' })
  await host.send(post)
  expect((await host.send(await bob.say({ kind: 'delete', post: post.id }))).code).toBe('not_author')
  await host.send(await alice.say({ kind: 'delete', post: post.id }))
  expect((await host.send(await alice.say({ kind: 'edit', post: post.id, text: 'x' }))).code).toBe('deleted')
  const message = await alice.say({ kind: 'message', to: ['did:key:nobody'], envelope: '{}' })
  expect((await host.send(message)).code).toBe('unknown_recipient')
  expect(await host.ask('outbox', { as: alice, body: ' '.repeat(300_000) })).toMatchObject({ http: 413 })
})

it('keeps a reply, an edit and a like until their post arrives', async () => {
  const post = await alice.post('first')
  const reply = await bob.post('reply', { parent: post.id })
  expect(await host.send(await alice.post('deeper', { parent: reply.id }))).toMatchObject({ http: 202 })
  await host.push(
    reply,
    await alice.say({ kind: 'edit', post: post.id, text: 'edited' }),
    await bob.say({ kind: 'like', post: post.id }),
  )
  expect(await host.texts('search?q=reply')).toEqual([])
  await host.push(post)
  expect((await host.ask('feed')).items).toMatchObject([{ content: { text: 'edited' }, likes: 1, replies: 2 }])
  expect(await host.texts(`posts/${post.id}/thread`)).toEqual(['reply', 'deeper'])
})

it('keeps a post until the host has read the entry that admits its author, and a comment until its proposal', async () => {
  const catchUp = host.lag()
  const carol = script.member('carol')
  script.put('proposal', '1'.padStart(16, '0'), { id: 1 })
  script.change('summary', '', { proposals: 1 })
  const early = [
    await carol.post('hello', {}, { seenHeight: script.height }),
    await alice.post('aye', { parent: 'proposal-1' }),
  ]
  expect((await host.push(...early)).map(({ state }) => state)).toEqual(['waiting', 'waiting'])
  expect(await host.texts()).toEqual([])
  catchUp()
  await eventually(() => host.texts()).toEqual(['hello'])
  await eventually(() => host.texts('posts/proposal-1/thread')).toEqual(['aye'])
})

it("keeps a post while its author's document cannot be fetched", async () => {
  isResolving = false
  expect(await host.send(await alice.post('patient'))).toMatchObject({ http: 202, state: 'waiting' })
  isResolving = true
  host.context.events.emit('identity', alice.did)
  await eventually(() => host.texts()).toEqual(['patient'])
})

it('bounds what waits, by number and by time', async () => {
  const eve = script.person('eve')
  const spam = await many(limits.waitingPerSender.value + 1, () => eve.post('x', {}, { seenHeight: 1e9 }))
  expect((await host.push(...spam)).flatMap(({ problem }) => problem?.code ?? [])).toEqual(['waiting_full'])
  offset += (limits.waitingSeconds.value + 1) * 1000
  script.member('carol')
  await eventually(async () => (await host.push(spam.at(-1)))[0].state).toBe('waiting')
  expect(host.count()).toBe(0)
})

it('follows bans, removals and keys in the feed, the search and the change feed', async () => {
  const post = await alice.post('leeks')
  await host.send(post)
  await host.send(await bob.post('reply', { parent: post.id }))
  const state = async () => [await host.texts(), await host.texts('search?q=leeks')].flat().length
  const kinds = () => host.posts.changes.after(host.community, 0, 100).filter(({ subject }) => subject === post.id)
  const steps = [
    [() => script.ban('member', alice.did), () => script.ban('member', alice.did, false)],
    [() => script.ban('post', post.id), () => script.ban('post', post.id, false)],
    [
      () => script.change('settings', '', { contentKinds: [] }),
      () => script.change('settings', '', { contentKinds: ['text'] }),
    ],
    [
      () => script.setKey(alice.did, alice.key, 'compromised'),
      async () => script.setKey(alice.did, keyOf('new'), 'current') ?? host.send(await signAgain(post, keyOf('new'))),
    ],
  ]
  for (const [hide, restore] of steps) {
    hide()
    expect(await state()).toBe(0)
    await eventually(() => kinds().at(-1).kind).toBe('removed')
    await restore()
    await eventually(state).toBe(2)
  }
  expect(kinds().map(({ kind }) => kind)).toEqual(['appeared', ...steps.flatMap(() => ['removed', 'restored'])])
  expect(await host.texts(`posts/${post.id}/thread`)).toEqual(['reply'])
})

it('judges again every post of an author who has many', async () => {
  await host.copy(...(await many(450, (index) => alice.post(`${index}`))), await bob.post('left'))
  script.ban('member', alice.did)
  await eventually(() => host.ask('feed?limit=1')).toEqual({ http: 200, items: [expect.anything()] })
})

it('tells news from history', async () => {
  const yesterday = { published: Date.now() - 86_400_000 }
  await host.send(await alice.post('own', {}, yesterday))
  await host.copy(await alice.post('recent', {}, { published: Date.now() + 1 }))
  await host.copy(await alice.post('old', {}, yesterday))
  await host.ask('import', { as: alice, body: { objects: [(await alice.post('imported')).activity] } })
  await host.push(await alice.post('carried', { origin: 'a'.repeat(64) }, { published: Date.now() + 1 }))
  expect(host.posts.changes.after(host.community, 0, 9).map(({ news }) => news)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ])
})
