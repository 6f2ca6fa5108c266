import fc from 'fast-check'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { identityStatement, verifyObject } from '../../../protocol/objects/signed-object.ts'
import { type Person, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../../test/support/hosts/scripted-host.ts'

let script: ScriptedCommunity
let host: ScriptedHost
let alice: Person
let bob: Person
beforeEach(async () => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  bob = script.member('bob')
  host = await startScriptedHost(script)
})
afterEach(() => host.stop())

async function allPages(path, as) {
  const items = []
  for (let after = ''; after !== undefined; ) {
    const page = await host.ask(`${path}${path.includes('?') ? '&' : '?'}limit=3${after && `&after=${after}`}`, { as })
    items.push(...page.items)
    after = page.next
  }
  return items
}
const ids = (items) => items.map(({ id }) => id)

it('pages every list without a gap or a repeat, also within one millisecond', async () => {
  const write = (fields) =>
    Promise.all([...'abcdefg'].map((each) => alice.post(`leek ${each}`, fields, { published: 1e12 })))
  const posts = await write({})
  const replies = await write({ parent: posts[0].id })
  await host.copy(...posts, ...replies, await bob.say({ kind: 'follow', target: alice.did }))
  const all = ids([...posts, ...replies]).sort()
  expect(ids(await allPages('feed'))).toEqual(ids(posts).sort().reverse())
  expect(ids(await allPages(`posts/${posts[0].id}/thread`))).toEqual(ids(replies).sort())
  expect(ids(await allPages(`posts/${posts[0].id}/thread?order=newest`))).toEqual(ids(replies).sort().reverse())
  expect(ids(await allPages(`members/${alice.did}/posts`))).toEqual(all.toReversed())
  expect(ids(await allPages('timeline', bob))).toEqual(all.toReversed())
  expect(ids(await allPages('search?q=leek')).sort()).toEqual(all)
  expect(ids((await allPages('export', alice)).map(verifyObject))).toEqual(all)
  expect(await host.ask('feed?after=junk')).toMatchObject({ http: 400, code: 'invalid_cursor' })
  expect(await host.ask(`posts/${posts[0].id.slice(0, 12)}`)).toMatchObject({ code: 'ambiguous_post' })
  expect(await host.ask(`posts/${posts[0].id.slice(0, 20)}`)).toMatchObject({ id: posts[0].id })
})

it('keeps the place of a hidden reply that was answered, and nothing of its content', async () => {
  const post = await alice.post('first')
  const [answered, alone] = [
    await bob.post('secret', { parent: post.id }),
    await bob.post('secret', { parent: post.id }),
  ]
  const deletions = await Promise.all([answered, alone].map(({ id }) => bob.say({ kind: 'delete', post: id })))
  await host.copy(post, answered, alone, await alice.post('answer', { parent: answered.id }), ...deletions)
  expect(await host.texts(`posts/${post.id}/thread`)).toEqual(['deleted', 'answer'])
  expect(JSON.stringify([await host.ask(`posts/${post.id}/thread`), await host.ask(`posts/${alone.id}`)])).not.toMatch(
    /secret|bob/,
  )
})

it('finds words in any case, accent or script, by phrase and by prefix, in the latest version', async () => {
  const post = await alice.post('old words')
  await host.copy(post, await alice.post('Crème brûlée NEAR me', { title: 'Pudding' }), await bob.post('東京の天気'))
  await host.send(await alice.say({ kind: 'edit', post: post.id, text: 'new words' }))
  const searches = {
    'BRULEE creme': 1,
    '"brulee creme"': 0,
    'pud*': 1,
    NEAR: 1,
    天気: 1,
    気天: 0,
    old: 0,
    new: 1,
    '"': 0,
  }
  for (const [words, count] of Object.entries(searches)) {
    expect(await host.texts(`search?q=${encodeURIComponent(words)}`), words).toHaveLength(count)
  }
  expect(await host.ask(`search?q=${'a '.repeat(17)}`)).toMatchObject({ http: 413 })
})

it('takes any search as text', () => {
  const unit = fc.oneof(
    fc.constantFrom(...'"*():^-+\0 ', 'OR', 'NOT', 'abc', 'text:'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  )
  const search = (words) => host.posts.read.search(host.community, words).items.length === 0
  fc.assert(fc.property(fc.string({ unit, maxLength: 12 }), search), { seed: 1, numRuns: 500 })
})

it('holds the last word on likes, follows, the profile and a move', async () => {
  const post = await alice.post('first')
  const actor = host.community.urls.member('bob')
  const like = { kind: 'like', post: post.id }
  await host.copy(post, await bob.say(like), await bob.say(like), await alice.say(like))
  await host.copy(
    await alice.say({ ...like, undo: true }),
    await bob.say({ kind: 'follow', target: alice.did }),
    await alice.say({ kind: 'profile', name: 'Al' }),
    await alice.say({ kind: 'profile', name: 'Alice' }),
    await bob.say({ kind: 'move', target: actor, aliases: [] }),
    await bob.say(await identityStatement({ author: bob.did, actor, now: Date.now() }, bob.key)),
  )
  const { read } = host.posts
  expect(read.find(host.community, post.id)).toMatchObject({
    likes: 1,
    content: { author: { handle: 'alice', name: 'Alice' } },
  })
  expect(read.followers(host.community, alice.did)).toEqual([bob.did])
  expect(read.following(host.community, bob.did)).toEqual([alice.did])
  expect(read.move(host.community, bob.did).target).toBe(actor)
  expect(read.identityStatement(host.community, bob.did, actor).subject).toBe(bob.did)
  expect((await allPages(`members/${bob.did}/statements`)).map(({ type }) => type)).toEqual(['Add', 'Move', 'Follow'])
  script.ban('member', bob.did)
  await expect.poll(() => read.find(host.community, post.id).likes).toBe(0)
  expect(read.move(host.community, bob.did).target).toBe(actor)
})

it('lists reports for enforcers alone', async () => {
  const post = await alice.post('spam')
  await host.copy(post, await bob.say({ kind: 'report', post: post.id, reason: 'An advert' }))
  expect(await host.ask('reports', { as: bob })).toMatchObject({ http: 403, code: 'not_enforcer' })
  script.put('officer', `enforcer/${bob.did}`, { did: bob.did, office: 'enforcer' })
  expect(await allPages('reports', bob)).toMatchObject([
    { reason: 'An advert', reporter: { handle: 'bob' }, about: { id: post.id } },
  ])
})

it("gives each member their own messages, also through their Person's outbox and inbox", async () => {
  const carol = script.member('carol')
  const post = await bob.post('first')
  const reply = await alice.post('reply', { parent: post.id })
  const message = await alice.say({ kind: 'message', to: [bob.did], envelope: '{}' })
  await host.copy(post, reply)
  const person = (handle) => new URL(host.community.urls.member(handle)).pathname
  expect(await host.ask(`${person('alice')}/outbox`, { as: alice, body: message.activity })).toMatchObject({
    http: 201,
  })
  const inboxes = await Promise.all([alice, bob, carol].map((member) => allPages('inbox', member)))
  expect(inboxes).toEqual([[message.activity], [message.activity], []])
  expect((await host.ask(`${person('bob')}/inbox`, { as: bob })).orderedItems).toEqual([
    message.activity,
    reply.activity,
  ])
  expect(await host.ask(`${person('bob')}/inbox`, { as: carol })).toMatchObject({ http: 403 })
  script.ban('member', alice.did)
  expect(await allPages('inbox', bob)).toEqual([])
})

const guest = { id: 'https://social.example/users/gil', handle: 'gil@social.example' }
const guestPost = (path, fields) => ({
  url: `https://social.example/${path}`,
  author: guest,
  published: Date.now() + 1e9,
  text: path,
  html: `<p>${path}</p>`,
  ...fields,
})

it("shows guests' replies and likes while the community allows them", async () => {
  const { guests } = host.posts
  const post = await alice.post('first')
  await host.send(post)
  guests.put(host.community, guestPost('hello', { parent: post.id }), { news: true })
  guests.react(host.community, { kind: 'like', post: post.id, guest, activity: 'https://social.example/like' })
  const counts = async () => (await host.ask('feed')).items.map(({ replies, likes }) => [replies, likes])[0]
  const allow = (guestReplies) => script.change('settings', '', { parameters: { guestReplies } })
  for (const [set, hidden] of [
    [(on) => script.ban('guest', guest.id, on), [0, 0]],
    [(on) => script.put('blockedDomain', 'example', on ? 'example' : undefined), [0, 0]],
    [(on) => script.ban('post', guestPostId('https://social.example/hello'), on), [0, 1]],
    [(on) => allow(!on), [0, 1]],
  ]) {
    set(true)
    await expect.poll(counts).toEqual(hidden)
    set(false)
    await expect.poll(counts).toEqual([1, 1])
  }
  expect(guests.undo(host.community, guest.id, 'https://social.example/like')).toBe(true)
  expect(await counts()).toEqual([1, 0])
})

it('lets only its author change a guest’s post, and never bring it back', async () => {
  const { guests } = host.posts
  const post = await alice.post('first')
  await host.send(post)
  const put = (fields) => guests.put(host.community, guestPost('hello', { parent: post.id, ...fields }), { news: true })
  const id = put({ updated: 2, text: 'second', html: 'second' })
  put({ updated: 1 })
  expect(() => put({ author: { id: 'https://social.example/users/eve', handle: 'eve' } })).toThrow(/someone else's/)
  expect(host.posts.read.find(host.community, id).content).toMatchObject({ text: 'second', author: { guest: true } })
  expect(host.posts.read.find(host.community, id).time).toBeLessThanOrEqual(Date.now())
  expect(guests.remove(host.community, guestPost('hello').url, 'https://social.example/users/eve')).toBe(false)
  guests.removeActor(host.community, guest.id)
  put({ updated: 3 })
  expect(host.posts.read.find(host.community, id).status).toBe('deleted')
  expect(guests.changes(host.community, 0, 9)).toMatchObject([{ url: guestPost('hello').url, post: undefined }])
})

it('puts what an outside account writes or shares in the timelines of its followers, and nowhere else', async () => {
  const { guests } = host.posts
  await host.send(await alice.say({ kind: 'follow', target: guest.id }))
  guests.put(host.community, guestPost('own', { published: 2 }), { news: true })
  const other = { id: 'https://social.example/users/oz', handle: 'oz@social.example' }
  const shared = guests.put(host.community, guestPost('shared', { author: other, published: 1 }), { news: true })
  guests.react(host.community, { kind: 'share', post: shared, guest, activity: 'https://social.example/boost' })
  expect(await host.texts('timeline', alice)).toEqual(['own', 'shared'])
  expect([await host.texts('timeline', bob), await host.texts(), await host.texts('search?q=own')]).toEqual([
    [],
    [],
    [],
  ])
})
