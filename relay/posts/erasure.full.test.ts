import { hash } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { addProof } from '../../protocol/objects/proof.ts'
import { parseObject, tombstoneOf, verifyObject } from '../../protocol/objects/signed-object.ts'
import { leftovers } from '../../test/support/hosts/leftovers.ts'
import { keyOf, type Person, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { startScriptedHost } from '../../test/support/hosts/scripted-host.ts'
import { backUp } from '../database/backup.ts'
import { lockDirectory } from '../database/lock.ts'
import { listTakedowns, takeDown, undoTakedown } from '../operations/takedown.ts'
import { positionOf } from './storage/objects.ts'

let script: ScriptedCommunity
let [alice, bob, eve]: Person[] = []
let dir: string
let running: (() => unknown)[]
beforeEach(() => {
  script = new ScriptedCommunity({ version: 2 })
  ;[alice, bob, eve] = ['alice', 'bob', 'eve'].map((handle) => script.member(handle))
  script.put('officer', `enforcer/${bob.did}`, { did: bob.did, office: 'enforcer' })
  dir = mkdtempSync(join(tmpdir(), 'fora-erasure-'))
  running = []
})
afterEach(async () => {
  await Promise.all(running.map((stop) => stop()))
  rmSync(dir, { recursive: true })
})

const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 100 })
const seed = (...hosts) => script.change('settings', '', { seedHosts: hosts.map(({ origin }) => origin) })
const fingerprints = async (host) =>
  (await host.ask('replication/ranges', { body: { ranges: [{ prefix: '' }] } })).ranges

async function start(name = 'a', options = {}) {
  const host = await startScriptedHost(script, { file: join(dir, name, 'host.sqlite'), ...options })
  running.push(host.stop)
  return host
}

async function picturePost(host, author, marker, fields = {}) {
  const { hash, mediaType } = await host.ask('images', { as: author, body: Buffer.from(`GIF89a${marker}`) })
  const post = await author.post(`${marker}text`, { images: [{ hash, mediaType, alt: `${marker}alt` }], ...fields })
  await host.send(post)
  return { post, served: async (at = host) => (await at.request(`/api/v1/images/${hash}`)).status }
}

it('erases deleted and older texts on every host, and gives a new host the same set and the same threads', async () => {
  const [a, b] = [await start('a'), await start('b')]
  seed(a, b)
  const { post: deleted, served } = await picturePost(a, alice, 'zebra')
  const answer = await bob.post('quokka', { parent: deleted.id })
  const edit = (text) => bob.say({ kind: 'edit', post: answer.id, replaces: true, parent: deleted.id, text })
  const older = [answer, await edit('axolotl'), await alice.say({ kind: 'profile', name: 'narwhal' })]
  for (const object of older) await a.send(object)
  await eventually(() => served(b)).toBe(200)
  const secrets = ['zebra', 'quokka', 'axolotl', 'narwhal']
  await eventually(() => leftovers(join(dir, 'b'), secrets)).toEqual(
    expect.arrayContaining(['zebra', 'axolotl', 'narwhal']),
  )

  await a.send(await alice.say({ kind: 'delete', post: deleted.id }))
  await b.send(await edit('final words'))
  await a.send(await alice.say({ kind: 'profile', name: 'Alice' }))
  await eventually(() => leftovers(dir, [...secrets, 'final words'])).toEqual(['final words'])

  const late = await start('late')
  await eventually(() => late.texts(`posts/${deleted.id}/thread`)).toEqual(['final words'])
  expect((await late.ask(`posts/${deleted.id}`)).status).toBe('deleted')
  for (const host of [b, late]) await eventually(() => fingerprints(host)).toEqual(await fingerprints(a))

  for (const host of [a, late]) {
    await host.copy(deleted, ...older)
    await host.push(deleted, ...older)
    await host.ask('images', { as: alice, body: Buffer.from('GIF89azebra') })
    await host.ask('import', { as: alice, body: { objects: [deleted.activity] } })
  }
  backUp(join(dir, 'a'), join(dir, 'backup.sqlite'))
  await eventually(() => leftovers(dir, secrets)).toEqual([])
  expect(await fingerprints(late)).toEqual(await fingerprints(b))
})

it("keeps a post's first text for an edit that released software can read, and no other", async () => {
  script.change('summary', '', { version: undefined })
  const host = await start()
  const post = await alice.post('zebra')
  const edit = (text, fields = {}) => alice.say({ kind: 'edit', post: post.id, text, ...fields })
  for (const object of [post, await edit('quokka'), await edit('final')]) await host.send(object)
  await eventually(() => leftovers(dir, ['zebra', 'quokka'])).toEqual(['zebra'])
  expect((await host.send(await edit('new', { replaces: true }))).code).toBe('needs_upgrade')
})

it('hides a removed post at once, erases it after the delay, and refuses its picture from then on', async () => {
  const host = await start()
  const { post, served } = await picturePost(host, eve, 'zebra')
  const again = async () => [
    (await host.ask('images', { as: eve, body: Buffer.from('GIF89azebra') })).code,
    (await host.send(await eve.post('again', { images: [{ ...post.statement.images[0], alt: 'x' }] }))).code,
  ]
  script.ban('post', post.id)
  await eventually(served).toBe(404)
  expect(await again()).toEqual(['file_removed', 'file_removed'])
  script.ban('post', post.id, false)
  await eventually(served).toBe(200)

  script.ban('post', post.id)
  script.pass(script.view.settings.parameters.delay)
  await eventually(() => leftovers(dir, ['zebra'])).toEqual([])
  expect(await again()).toEqual(['file_removed', 'file_removed'])

  seed(host)
  const late = await start('late')
  await eventually(async () => (await late.ask(`posts/${post.id}`)).status).toBe('removed')
  expect((await late.ask('images', { as: eve, body: Buffer.from('GIF89azebra') })).code).toBe('file_removed')
})

it("erases at once on an enforcer's word, but only what has been removed, and leaves others their picture", async () => {
  const host = await start()
  const { served, post: own } = await picturePost(host, alice, 'leek')
  const post = await eve.post('zebra', { images: own.statement.images })
  const guest = { id: 'https://other.example/gus', handle: 'gus@other.example' }
  const reply = { url: `${guest.id}/1`, author: guest, parent: own.id, published: 1, text: 'quokka', html: 'quokka' }
  await host.send(post)
  const ids = [post.id, host.posts.guests.put(host.community, reply, { news: true })]
  const erase = async (who, id) => (await host.send(await who.say({ kind: 'mark', mark: 'erase', post: id }))).code
  expect([await erase(bob, post.id), await erase(alice, post.id)]).toEqual(['not_removed', 'not_enforcer'])
  for (const id of ids) script.ban('post', id)
  await host.copy(await alice.say({ kind: 'mark', mark: 'erase', post: post.id }))
  expect(host.posts.store.objects.rowAt(host.community, positionOf(post)).activity).toContain('zebra')

  for (const id of ids) await erase(bob, id)
  script.put('officer', `enforcer/${bob.did}`)
  script.ban('member', eve.did)
  await host.copy(post)
  host.posts.guests.put(host.community, reply, { news: true })
  await eventually(() => leftovers(dir, ['zebra', 'quokka'])).toEqual([])
  expect([await served(), (await host.ask(`posts/${ids[1]}`)).status]).toEqual([200, 'removed'])
})

it('takes back from an export what a thief deleted, once the key is revoked', async () => {
  const host = await start()
  const stolen = keyOf('stolen')
  script.setKey(alice.did, stolen, 'current')
  const post = await alice.post('mine')
  await host.copy(post, await alice.say({ kind: 'delete', post: post.id }, { signer: stolen }))
  script.setKey(alice.did, stolen, 'compromised')
  await eventually(() =>
    host.ask('import', { as: alice, body: { objects: [post.activity] } }).then(() => host.texts()),
  ).toEqual(['mine'])
})

it('lets no tombstone stand in the way of a post: neither one that a peer made up, nor one that a member signed', async () => {
  const [host, honest] = [await start(), await start('honest')]
  const [root, post] = [await bob.post('root'), await alice.post('true')]
  const madeUp = { ...tombstoneOf(post), inReplyTo: `urn:fora:${root.id}` }
  const { proof } = await addProof(
    { '@context': post.activity['@context'] },
    { verificationMethod: `${eve.did}#${eve.key.publicKey}` },
    {
      publicKey: eve.key.publicKey,
      sign: (bytes) =>
        eve.key.sign(Buffer.concat([bytes.subarray(0, 32), parseObject(post.activity).signedBytes.subarray(32)])),
    },
  )
  const claimed = verifyObject({ ...tombstoneOf(post), actor: eve.did, proof })
  const hijack = await eve.say({ kind: 'edit', post: post.id, replaces: true, text: 'false' })
  await host.copy(root, verifyObject(madeUp), claimed, hijack)
  await honest.copy(root, post)
  seed(host, honest)
  for (const each of [host, honest]) await eventually(() => each.texts()).toEqual(['true', 'root'])
  script.ban('member', eve.did)
  script.ban('member', eve.did, false)
  await host.copy(await eve.say({ kind: 'delete', post: post.id }))
  expect(await host.texts()).toEqual(['true', 'root'])
})

it('gives strangers no hidden post, report or message, and listed hosts all of them', async () => {
  const a = await start('a')
  const [shown, banned, removed] = [await alice.post('public'), await eve.post('zebra'), await alice.post('quokka')]
  const closed = [
    await alice.say({ kind: 'report', post: shown.id, reason: 'axolotl' }),
    await alice.say({ kind: 'message', to: [bob.did], envelope: 'narwhal' }),
    await eve.say({ kind: 'profile', name: 'okapi' }),
  ]
  const all = [shown, banned, removed, await alice.post('answer', { parent: banned.id }), ...closed]
  script.ban('member', eve.did)
  script.ban('post', removed.id)
  await a.copy(...all)
  const b = await start('b')
  seed(a, b)
  const stranger = await start('stranger')
  await eventually(() => b.count()).toBe(all.length)
  await eventually(() => stranger.texts(`posts/${banned.id}/thread`)).toEqual(['answer'])
  await a.send(await alice.say({ kind: 'message', to: [bob.did], envelope: 'narwhal again' }))
  await a.send(await alice.post('later'))
  await eventually(() => stranger.texts()).toEqual(['later', 'public'])

  const secrets = ['zebra', 'quokka', 'axolotl', 'narwhal', 'okapi']
  expect([leftovers(join(dir, 'b'), secrets), leftovers(join(dir, 'stranger'), secrets)]).toEqual([secrets, []])
  for (const key of [undefined, (await b.ask('replication/peers')).key]) {
    const answer = await a.ask('replication/fetch', { body: { positions: all.map(positionOf), key } })
    expect(JSON.stringify(answer.objects)).not.toMatch(new RegExp([...secrets, bob.did].join('|')))
  }
  script.ban('member', eve.did, false)
  await eventually(() => stranger.texts()).toContain('zebra')
})

it('takes a post and its picture off one host for its operator, says so, and can undo it', async () => {
  const [a, b] = [await start('a'), await start('b')]
  running.push(lockDirectory(join(dir, 'a')))
  seed(a, b)
  const { post, served } = await picturePost(a, eve, 'zebra')
  await eventually(() => served(b)).toBe(200)
  expect(await takeDown(join(dir, 'a'), a.community.urls.post(post.id), 'A court order')).toEqual({
    target: post.id,
    erased: true,
  })
  expect(leftovers(join(dir, 'a'), ['zebra'])).toEqual([])
  expect(await a.ask(`posts/${post.id}`)).toMatchObject({ status: 'removed', takedown: 'A court order' })
  expect([await served(a), await served(b), await b.texts()]).toEqual([410, 200, ['zebratext']])
  expect((await listTakedowns(join(dir, 'a'))).takedowns).toMatchObject([{ target: post.id }])
  await expect(takeDown(join(dir, 'a'), 'nonsense', 'x')).rejects.toMatchObject({ code: 'invalid_post' })

  await undoTakedown(join(dir, 'a'), post.id.slice(0, 18))
  await eventually(() => served(a)).toBe(200)
  await takeDown(join(dir, 'a'), hash('sha256', 'GIF89azebra'), 'The picture alone')
  expect([await served(a), await a.texts()]).toEqual([410, ['zebratext']])
})
