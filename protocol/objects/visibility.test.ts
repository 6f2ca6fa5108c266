import { beforeEach, expect, it } from 'vitest'
import { keyOf, type Person, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { type SignedObject, signAgain } from './signed-object.ts'
import { faultOf, judgePost, lastWord } from './visibility.ts'

const [old, year] = [keyOf('old'), 365 * 86_400_000]
let script: ScriptedCommunity
let alice: Person
let bob: Person
let post: SignedObject
beforeEach(async () => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  bob = script.member('bob')
  post = await alice.post('first')
})
const judge = (...objects) => judgePost(objects[0].id, objects, script.facts)
const edit = (text, options, who = alice) => who.say({ kind: 'edit', post: post.id, text }, options)
const remove = (options, who = alice) => who.say({ kind: 'delete', post: post.id }, options)

it("shows the author's latest edit, and no one else's edit or deletion", async () => {
  const [second, third] = [await edit('second'), await edit('third')]
  const judged = judge(post, third, second, await edit('mine', {}, bob), await remove({}, bob))
  expect([judged.status, judged.content.text]).toEqual(['shown', 'third'])
})

it('does not let a later edit bring back a deleted post', async () => {
  expect(judge(post, await remove(), await edit('back')).status).toBe('deleted')
})

it("hides a banned member's posts whatever their dates, and shows them again after an unban", async () => {
  const backdated = await alice.post('old', {}, { published: post.published - year })
  script.ban('member', alice.did)
  expect([judge(post).status, judge(backdated).status]).toEqual(['banned', 'banned'])
  script.ban('member', alice.did, false)
  expect(judge(post).status).toBe('shown')
})

it('lets a banned member delete and move, and nothing else', async () => {
  script.ban('member', alice.did)
  const said = [
    await remove(),
    await alice.say({ kind: 'move', target: 'https://a.example/a', aliases: [] }),
    await edit('x'),
  ]
  expect(said.map((object) => faultOf(object, script.facts))).toEqual([undefined, undefined, 'banned'])
})

it('hides a removed post, and content of a kind that is not allowed', async () => {
  const picture = await alice.post('', { images: [{ hash: 'b'.repeat(64), mediaType: 'image/png', alt: 'Leek' }] })
  script.change('settings', '', { contentKinds: ['text'] })
  script.ban('post', post.id)
  expect([judge(post).status, judge(picture).status]).toEqual(['removed', 'disallowed'])
})

it("counts nothing by a stranger, an invited founder or a key that is not the author's", async () => {
  expect(judge(await script.person('eve').post('x')).status).toBe('not_member')
  expect(judge(await alice.post('x', {}, { signer: bob.key })).status).toBe('unknown_key')
  script.change('member', alice.did, { status: 'invited' })
  expect(judge(post).status).toBe('not_member')
})

it("undoes all a thief did, and shows the member's post once it is signed again", async () => {
  const objects = [post, await edit('stolen'), await remove()]
  script.setKey(alice.did, alice.key, 'compromised')
  expect(judge(...objects).status).toBe('compromised_key')
  script.setKey(alice.did, old, 'current')
  const judged = judge(...objects, await signAgain(post, old))
  expect([judged.status, judged.content.text]).toEqual(['shown', 'first'])
})

it('lets what a retired key or a departed member signed stand, but never as newer than their time', async () => {
  const time = Math.floor((post.published - year) / 1000)
  script.setKey(alice.did, old, time)
  script.change('member', bob.did, { status: 'left', ended: { height: 1, time } })
  for (const late of [await alice.post('late', {}, { signer: old }), await bob.post('late')]) {
    expect(judge(late)).toMatchObject({ status: 'shown', time: (time + 60) * 1000 })
  }
})

it('gives a retired key no say over later posts and statements', async () => {
  script.setKey(alice.did, old, Math.floor((post.published - year) / 1000))
  const judged = judge(post, await edit('changed', { signer: old }), await remove({ signer: old }))
  expect([judged.status, judged.content.text]).toEqual(['shown', 'first'])
  const follow = await alice.say({ kind: 'follow', target: bob.did })
  const undo = await alice.say({ kind: 'follow', target: bob.did, undo: true }, { signer: old })
  expect(lastWord([undo, follow], script.facts)).toBe(follow)
})

it('picks the same of two edits from one millisecond in either order', async () => {
  const [a, b] = [await edit('a', { published: 2e12 }), await edit('b', { published: 2e12 })]
  expect(judge(post, a, b).content).toEqual(judge(post, b, a).content)
})
