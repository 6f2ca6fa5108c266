import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { verifyProof } from '../../../protocol/objects/proof.ts'
import { type FederatedHost, startFederatedHost } from '../../../test/support/fediverse/federated-host.ts'
import {
  eventually,
  fetchObject,
  shapeOf,
  startWatching,
  type Watching,
} from '../../../test/support/fediverse/publishing-fixture.ts'
import { type Person, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'

const script = new ScriptedCommunity()
const ada = script.member('ada')
let host: FederatedHost
let other: FederatedHost
let social: Watching
let urls: FederatedHost['community']['urls']

beforeAll(async () => {
  host = await startFederatedHost(script)
  other = await startFederatedHost(script, { peers: [host.origin] })
  social = await startWatching()
  urls = host.community.urls
  await social.follow(urls.group)
  await social.follow(urls.group, social.account('carol', { endpoints: { sharedInbox: `${social.origin}/inbox` } }))
  expect((await social.take(host)).map(shapeOf)).toEqual(['Accept Follow', 'Accept Follow'])
})
afterAll(() => Promise.all([host.stop(), other.stop(), social.close()]))

let clock = 0
/** Says something on a host, and gives what the follower's server gets for it. */
async function say(statement: Parameters<Person['say']>[0], on = host, who = ada) {
  clock = Math.max(clock + 1, Date.now())
  const object = await who.say(statement, { published: clock })
  await on.send(object)
  await eventually(() => expect(host.count()).toBe(other.count()))
  const got = await social.take(host, other)
  return { id: object.id, url: urls.post(object.id), object, got, shapes: got.map(shapeOf) }
}

async function guestReply(to: string) {
  const note = social.bob.note({ inReplyTo: to })
  const activity = { id: social.newId(), actor: social.bob.id, type: 'Create', object: note }
  await social.bob.send(`${host.origin}/inbox`, activity)
  return { id: guestPostId(note.id), url: note.id, activity, got: await social.take(host) }
}

describe("a member's post", () => {
  it.each(['this host', 'another host'])('written on %s reaches a shared inbox once in each shape', async (where) => {
    const { url, got, shapes } = await say({ kind: 'post', text: 'Leeks' }, where === 'this host' ? host : other)
    expect(shapes).toEqual(['Announce Create Note', 'Announce'])
    expect(got.map(({ id, actor }) => [id, actor])).toEqual([
      [`${url}/announce`, urls.group],
      [`${url}/share`, urls.group],
    ])
    expect(got[0].object.object).toMatchObject({ id: url, attributedTo: urls.member('ada'), audience: urls.group })
  })

  it('keeps its text as text, links to its signed original, and has ids that can be fetched', async () => {
    const { url, object, got } = await say({ kind: 'post', title: '<i>T</i>', warning: 'a<b', text: '<script>*x*' })
    const note = await fetchObject(url)
    expect(note.content).toBe('<p><strong>&lt;i&gt;T&lt;/i&gt;</strong></p><p>&lt;script&gt;<em>x</em></p>')
    expect(note).toMatchObject({ title: '<i>T</i>', summary: 'a&lt;b', sensitive: true })
    expect([note.name, got[0].object.object.name]).toEqual([undefined, '<i>T</i>'])
    expect(await (await fetch(note.signedOriginal)).json()).toEqual(object.activity)
    for (const { id, type } of [...got, got[0].object]) expect(await fetchObject(id)).toMatchObject({ id, type })
  })

  it("carries a proof by the key that its sender's document lists", async () => {
    const { got } = await say({ kind: 'post', text: 'Leeks' })
    const [key] = (await fetchObject(urls.group)).assertionMethod
    expect(got[0].proof.verificationMethod).toBe(key.id)
    expect(verifyProof(got[0], key.publicKeyMultibase)).toBe(true)
  })

  it('is added to its thread, and not boosted, when it is a reply', async () => {
    const first = await say({ kind: 'post', text: 'Leeks' })
    const { got, shapes } = await say({ kind: 'post', text: 'And onions', parent: first.id })
    expect(shapes).toEqual(['Announce Create Note', 'Add Create Note'])
    const history = { id: `${first.url}/history`, type: 'OrderedCollection', collectionOf: 'Activity' }
    expect(got[1].target).toEqual({ ...history, attributedTo: urls.group })
    expect(got[1].object.object).toMatchObject({ inReplyTo: first.url, root: first.url })
  })

  it('is edited and deleted both inside an Announce and by its author, and then leaves no copy', async () => {
    const { id, url } = await say({ kind: 'post', text: 'Leaks' })
    const edit = await say({ kind: 'edit', post: id, text: 'Leeks' })
    expect(edit.shapes).toEqual(['Announce Update Note', 'Update Note'])
    expect(edit.got[1]).toMatchObject({ actor: urls.member('ada'), object: { content: '<p>Leeks</p>' } })
    expect(await (await fetch(edit.got[1].object.signedEdit)).json()).toEqual(edit.object.activity)
    expect(await fetchObject(edit.got[1].id)).toMatchObject({ type: 'Update' })

    const { got, shapes } = await say({ kind: 'delete', post: id })
    expect(shapes).toEqual(['Announce Delete', 'Delete'])
    expect(got[1]).toMatchObject({ actor: urls.member('ada'), object: url })
    for (const part of ['', '/create', '/original']) {
      expect(await fetchObject(url + part)).toMatchObject({ http: 410, type: 'Tombstone' })
    }
    expect(await fetchObject(edit.got[0].id)).toMatchObject({ http: 404 })
  })

  it('is liked and unliked through the Group', async () => {
    const { id, url } = await say({ kind: 'post', text: 'Leeks' })
    const [liked] = (await say({ kind: 'like', post: id })).got
    expect(liked).toMatchObject({ type: 'Announce', object: { type: 'Like', object: url } })
    const [undone] = (await say({ kind: 'like', post: id, undo: true })).got
    expect(undone.object).toMatchObject({ type: 'Undo', object: liked.object })
  })

  it('is removed by the Service, with the reason, and restored by an Undo', async () => {
    const { id, url } = await say({ kind: 'post', text: 'Buy leeks' })
    script.ban('post', id)
    await eventually(() => expect(social.delivered).toHaveLength(2))
    const [removal, deletion] = await social.take(host)
    expect(removal.object).toMatchObject({ type: 'Delete', actor: urls.service, object: url, summary: 'spam' })
    expect(deletion).toMatchObject({ type: 'Delete', actor: urls.member('ada'), object: url })
    expect((await fetchObject(`${urls.group}/moderators`)).orderedItems).toContain(urls.service)

    script.ban('post', id, false)
    await eventually(() => expect(social.delivered).toHaveLength(3))
    const [restored, undeleted, boost] = await social.take(host)
    expect(restored.object).toMatchObject({ type: 'Undo', object: { id: removal.object.id } })
    expect(undeleted).toMatchObject({ type: 'Undo', object: { id: deletion.id } })
    expect(boost).toMatchObject({ type: 'Announce', object: url })
  })

  it('is no news when it is copied long after it was written', async () => {
    const old = await ada.post('Last year', {}, { published: Date.now() - 365 * 86_400_000 })
    await host.copy(old)
    expect(await social.take(host)).toEqual([])
    expect(await fetchObject(urls.post(old.id))).toMatchObject({ type: 'Note' })
  })

  it("goes to the member's own followers as a Create, and a direct message to nobody", async () => {
    const fans = await startWatching()
    await fans.follow(urls.member('ada'))
    await say({ kind: 'post', text: 'Leeks' })
    await say({ kind: 'message', to: [ada.did], envelope: '{}' })
    await say({ kind: 'profile', name: 'Ada L.' })
    const got = await fans.take(host)
    expect(got.map(shapeOf)).toEqual(['Accept Follow', 'Create Note', 'Update Person'])
    expect(got[2].object.name).toBe('Ada L.')
    await fans.bob.send(`${host.origin}/inbox`, { type: 'Undo', object: got[0].object.id })
    await say({ kind: 'post', text: 'Onions' })
    expect(await fans.take(host)).toEqual([])
    await fans.close()
  })
})

describe("a guest's reply", () => {
  it('is passed on unchanged, and leaves the thread when it is banned', async () => {
    const { url } = await say({ kind: 'post', text: 'Leeks' })
    const reply = await guestReply(url)
    expect(reply.got.map(shapeOf)).toEqual(['Announce Create Note', 'Add Create Note'])
    expect(reply.got.map(({ object }) => object)).toEqual([reply.activity, reply.activity])

    script.ban('post', reply.id)
    await eventually(() => expect(social.delivered).toHaveLength(3))
    const got = await social.take(host)
    expect(got.map(shapeOf)).toEqual(['Undo Announce', 'Announce Delete', 'Remove'])
    expect(got[2]).toMatchObject({ object: reply.url, target: { id: `${url}/context`, type: 'OrderedCollection' } })
  })

  it('holds up nothing when it has no canonical form, and so no proof can be added', async () => {
    const { url } = await say({ kind: 'post', text: 'Leeks' })
    const object = social.bob.note({ inReplyTo: url })
    await social.bob.send(`${host.origin}/inbox`, { type: 'Create', object, name: '\ud800' })
    const got = await social.take(host)
    expect(got.map((activity) => [activity.type, 'proof' in activity])).toEqual([
      ['Announce', false],
      ['Add', false],
    ])
  })

  it("cannot place a document at one of this host's addresses", async () => {
    const { url } = await say({ kind: 'post', text: 'Leeks' })
    const id = `${urls.group}/activities/planted`
    const aliasing = ['https://www.w3.org/ns/activitystreams', { id: 'https://example.org/ns#id' }]
    const { id: noteId, '@context': _, ...note } = social.bob.note({ inReplyTo: url })
    const activity = {
      '@context': aliasing,
      '@id': social.newId(),
      id,
      type: 'Create',
      object: { '@id': noteId, ...note },
    }
    await social.bob.send(`${host.origin}/inbox`, activity)
    expect((await social.take(host))[0].object.id).toBe(id)
    expect(await fetchObject(id)).toMatchObject({ http: 404 })
  })

  it('is answered and liked from the one host that it was sent to, with a mention of the guest', async () => {
    const reply = await guestReply((await say({ kind: 'post', text: 'Leeks' })).url)
    await eventually(() => expect(other.posts.read.has(other.community, reply.id)).toBe(true))
    const answer = (await say({ kind: 'post', text: 'Thanks', parent: reply.id }, other)).got
    expect(answer.filter(({ type }) => type === 'Create')).toMatchObject([
      { actor: urls.member('ada'), object: { inReplyTo: reply.url, tag: [{ type: 'Mention', href: social.bob.id }] } },
    ])
    const liked = (await say({ kind: 'like', post: reply.id }, other)).got
    expect(liked.filter(({ type }) => type === 'Like')).toMatchObject([
      { actor: urls.member('ada'), object: reply.url },
    ])
  })
})

it('delivers nothing to a blocked domain, and carries on once it is unblocked', async () => {
  script.put('blockedDomain', '127.0.0.1', '127.0.0.1')
  await host.send(await ada.post('Unseen'))
  expect(await social.take(host)).toEqual([])
  script.put('blockedDomain', '127.0.0.1')
  const { url, got } = await say({ kind: 'post', text: 'Seen' })
  expect(got.map(({ id }) => id)).toContain(`${url}/share`)
})
