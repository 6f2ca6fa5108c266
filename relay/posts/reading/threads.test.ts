import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../../protocol/limits.ts'
import { type Person, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../../test/support/hosts/scripted-host.ts'

let script: ScriptedCommunity
let host: ScriptedHost
let [alice, bob, carol]: Person[] = []
beforeEach(async () => {
  script = new ScriptedCommunity()
  ;[alice, bob, carol] = ['alice', 'bob', 'carol'].map((handle) => script.member(handle))
  for (const { did } of [bob, carol]) script.put('officer', `enforcer/${did}`, { did, office: 'enforcer' })
  host = await startScriptedHost(script)
})
afterEach(() => host.stop())

const mark = async (who, mark, { id }, undo = false) => host.send(await who.say({ kind: 'mark', mark, post: id, undo }))

it('orders threads by their latest reply that is shown', async () => {
  const [old, recent] = [await alice.post('old'), await alice.post('recent')]
  const reply = await bob.post('reply', { parent: old.id })
  await host.copy(reply)
  await host.copy(old, recent)
  await host.send(await alice.say({ kind: 'edit', post: old.id, text: 'older' }))
  expect([await host.texts('feed?order=active'), await host.texts()]).toEqual([
    ['older', 'recent'],
    ['recent', 'older'],
  ])
  const { next } = await host.ask('feed?order=active&limit=1')
  expect(await host.texts(`feed?order=active&after=${next}`)).toEqual(['recent'])
  await host.send(await bob.say({ kind: 'delete', post: reply.id }))
  expect(await host.texts('feed?order=active')).toEqual(['recent', 'older'])
})

it('pins by the last word of those who are enforcers now, and only so many', async () => {
  const posts = await Promise.all(Array.from({ length: limits.pinnedPosts.value + 1 }, (_, n) => alice.post(`${n}`)))
  await host.copy(...posts, await alice.say({ kind: 'mark', mark: 'pin', post: posts[2].id }))
  await mark(bob, 'pin', posts[0])
  await mark(bob, 'pin', posts[1])
  expect(await host.texts('pinned')).toEqual(['1', '0'])
  await mark(carol, 'pin', posts[1], true)
  expect(await host.texts('pinned')).toEqual(['0'])
  script.put('officer', `enforcer/${bob.did}`)
  expect(await host.texts('pinned')).toEqual([])
  const codes = []
  for (const post of posts) codes.push((await mark(carol, 'pin', post)).code)
  expect(codes.slice(-2)).toEqual([undefined, 'too_many_pins'])
})

it('takes no new reply in a locked thread, at any depth, but from an enforcer', async () => {
  const post = await alice.post('first')
  const reply = await alice.post('reply', { parent: post.id })
  await host.copy(post, reply)
  expect([(await mark(alice, 'lock', post)).code, (await mark(bob, 'lock', reply)).code]).toEqual([
    'not_enforcer',
    'not_a_thread',
  ])
  await host.send(await bob.say({ kind: 'mark', mark: 'lock', post: post.id }, { published: Date.now() - 1000 }))
  const answer = async (who) => (await host.send(await who.post('more', { parent: reply.id }))).code
  const author = { id: 'https://other.example/gus', handle: 'gus@other.example' }
  const guests = { url: `${author.id}/1`, author, parent: reply.id, published: 1, text: 'hi', html: 'hi' }
  expect([await answer(alice), await answer(carol), (await host.ask(`posts/${post.id}`)).locked]).toEqual([
    'locked',
    undefined,
    true,
  ])
  expect(() => host.posts.guests.put(host.community, guests, { news: true })).toThrow(/locked/)
  await mark(carol, 'lock', post, true)
  expect(await answer(alice)).toBeUndefined()
})

it("keeps a guest's thread in after the enforcer who let it in has gone", async () => {
  const author = { id: 'https://other.example/gus', handle: 'gus@other.example' }
  const thread = { url: `${author.id}/1`, author, startsThread: true, published: 1, text: 'hi', html: 'hi' }
  const id = host.posts.guests.put(host.community, thread, { news: true })
  expect(await host.texts()).toEqual([])
  await host.send(await bob.say({ kind: 'mark', mark: 'accept', post: id }, { seenHeight: script.height }))
  script.put('officer', `enforcer/${bob.did}`)
  expect(await host.texts()).toEqual(['hi'])
})

it.each([
  ['Straße', 'strasse', 'STRASSE'],
  ['Müller', 'muller', 'Mueller'],
  ['Mueller', 'Müller'],
  ['Łódź', 'lodz'],
  ['İstanbul ılık', 'istanbul ILIK'],
  ['Việt đường', 'viet duong'],
  ['œuvre l’été', 'oeuvre', 'ete'],
  ['ΟΔΌΣ', 'οδος'],
  ['ёлка', 'ЕЛКА'],
  ['السقف', 'سقف', 'بالسقف'],
  ['الوالدة', 'والدة', 'والده'],
  ['أَحْمَــد', 'احمد'],
  ['کتاب ۱۲', 'كتاب 12'],
  ['הַשָּׁלוֹם', 'שלום'],
  ['ज़मीन', 'जमीन'],
  ['コーヒー', 'こーひー', 'ｺｰﾋｰ'],
  ['학교에서', '학교'],
  ['หลังคาบ้าน', 'บ้าน'],
  ['Gar\u00adten ﬁsh', 'garten', 'fish'],
])('finds %s however it is spelt', async (text, ...searches) => {
  await host.copy(await alice.post(text), await alice.post('other काम かき'))
  for (const words of [text, ...searches])
    expect(await host.texts(`search?q=${encodeURIComponent(words)}`), words).toEqual([text])
  for (const words of ['कम', 'がき'])
    expect(await host.texts(`search?q=${encodeURIComponent(words)}`), words).toEqual([])
})
