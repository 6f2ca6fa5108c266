import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { addProof } from '../../../protocol/objects/proof.ts'
import { type InboxScene, startInboxScene } from '../../../test/support/fediverse/inbox-fixture.ts'
import { drained } from '../../../test/support/fediverse/publishing-fixture.ts'
import { keyOf } from '../../../test/support/hosts/scripted-community.ts'

let scene: InboxScene
let inbox: string
const taken = { status: 202 }

beforeAll(async () => {
  scene = await startInboxScene()
  inbox = scene.inbox
})
afterAll(() => scene.stop())

describe('follows', () => {
  it.each(['cavage', 'rfc9421'] as const)('are accepted and undone under %s', async (scheme) => {
    const [guest, group] = [scene.guest(), scene.host.community.urls.group]
    const follow = { id: scene.social.newId(), type: 'Follow', object: group }
    expect(await guest.send(`${group}/inbox`, follow, { scheme })).toMatchObject(taken)
    await drained(scene.host)
    expect(scene.social.delivered.at(-1)).toMatchObject({ type: 'Accept', actor: group, object: follow })
    expect(scene.followers()).toContain(guest.id)
    await guest.send(inbox, { type: 'Undo', object: scheme === 'cavage' ? follow : follow.id }, { scheme })
    expect(scene.followers()).not.toContain(guest.id)
  })

  it('do not come back by a replay, or by arriving after their Undo', async () => {
    const [guest, object] = [scene.guest(), scene.host.community.urls.group]
    const request = await guest.sign(inbox, { type: 'Follow', object })
    await fetch(inbox, request)
    await guest.send(inbox, { type: 'Block', object })
    await fetch(inbox, request)
    const late = { id: scene.social.newId(), type: 'Follow', object }
    await guest.send(inbox, { type: 'Undo', object: late })
    await guest.send(inbox, late)
    expect(scene.followers()).not.toContain(guest.id)
  })
})

describe("a guest's reply", () => {
  it('is shown sanitised, once, and follows edits and deletion', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const note = guest.note({ inReplyTo: thread.url, content: '<p onclick="x">First</p>', summary: 'Frost' })
    await Promise.all([1, 2].map(() => guest.send(inbox, { type: 'Create', object: note })))
    expect(thread.replies()).toMatchObject([
      { content: { author: { guest: true }, html: '<p>First</p>', warning: 'Frost' } },
    ])

    await guest.send(inbox, { type: 'Update', object: { ...note, content: 'Third', updated: '2026-01-03T00:00:00Z' } })
    await guest.send(inbox, { type: 'Update', object: { ...note, content: 'Second', updated: '2026-01-02T00:00:00Z' } })
    expect(thread.texts()).toEqual(['Third'])

    await scene.guest().send(inbox, { type: 'Delete', object: note.id })
    expect(thread.texts()).toEqual(['Third'])
    await guest.send(inbox, { type: 'Delete', object: { type: 'Tombstone', id: note.id } })
    await guest.send(inbox, { type: 'Create', object: note })
    expect(thread.texts()).toEqual([])
  })

  it('stays away if its Delete came first', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const note = guest.note({ inReplyTo: thread.url })
    await guest.send(inbox, { type: 'Delete', object: note.id })
    await guest.send(inbox, { type: 'Create', object: note })
    expect(thread.texts()).toEqual([])
  })

  it('may be named by id, written with aliases, or answer an id in another spelling', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url, content: 'a' }).id })
    const { '@context': streams, content: _, ...rest } = guest.note({ inReplyTo: thread.url })
    await guest.send(inbox, {
      '@context': [streams, { body: 'as:content' }],
      type: 'Create',
      object: { ...rest, body: 'b' },
    })
    const inReplyTo = [{ type: 'Link', href: thread.url.replace('http', 'HTTP').replace('/c/', '/x/../%63/') }]
    await guest.send(inbox, { type: ['Create'], object: [guest.note({ inReplyTo, content: 'c' })] })
    expect(thread.texts().sort()).toEqual(['a', 'b', 'c'])
  })

  it('links its attachments', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const attachment = { type: 'Image', url: `${scene.social.origin}/leek.png`, name: '<A leek>' }
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url, attachment }) })
    expect(thread.replies()[0].content.html).toMatch(/<a href="http:.*\/leek.png" [^>]*>&lt;A leek&gt;<\/a>/)
  })

  it('goes with its account', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    await guest.send(inbox, { type: 'Follow', object: scene.host.community.urls.group })
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url }) })
    scene.social.served.set(guest.id, () => new Response(null, { status: 410 }))
    expect(await guest.send(inbox, { type: 'Delete', object: guest.id })).toMatchObject(taken)
    expect([thread.texts(), scene.followers().includes(guest.id)]).toEqual([[], false])
    const fetches = scene.social.fetched.length
    expect(await guest.send(inbox, { type: 'Delete', object: guest.id })).toMatchObject(taken)
    expect(scene.social.fetched).toHaveLength(fetches)
  })

  it('goes with its account after a long silence too, while passers-by are forgotten', async () => {
    const [thread, guest, follower, passerBy] = [await scene.thread(), scene.guest(), scene.guest(), scene.guest()]
    const { federation, context, community } = scene.host
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url }) })
    await follower.send(inbox, { type: 'Follow', object: community.urls.group })
    await passerBy.send(inbox, { type: 'View', object: thread.url })
    context.db.exec('UPDATE peer_actors SET fetched_at = 0')
    federation.peers.forgetUnused()
    expect(federation.peers.peek(passerBy.id)).toBeUndefined()
    for (const { id, send } of [guest, follower]) {
      scene.social.served.set(id, () => new Response(null, { status: 410 }))
      await send(inbox, { type: 'Delete', object: id })
    }
    expect([thread.texts(), scene.followers().includes(follower.id)]).toEqual([[], false])
  })
})

describe('reactions', () => {
  it('count once each, and are undone by id or by description', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const boost = { id: scene.social.newId(), type: 'Announce', object: thread.url }
    for (const activity of [boost, ...Array(2).fill({ type: 'Like', object: thread.url })])
      await guest.send(inbox, activity)
    const kinds = scene.host.context.db.prepare('SELECT kind FROM statements WHERE subject = ? ORDER BY 1').pluck()
    expect([thread.post().likes, kinds.all(thread.id)]).toEqual([1, ['like', 'share']])
    await guest.send(inbox, { type: 'Undo', object: boost.id })
    await guest.send(inbox, { type: 'Undo', object: { type: 'Like', id: scene.social.newId(), object: thread.url } })
    expect(kinds.all(thread.id)).toEqual([])
  })

  it('bring reports to the enforcers, about a post or about an account', async () => {
    const [thread, person] = [await scene.thread(), scene.host.community.urls.member('ada')]
    await scene.guest().send(inbox, { type: 'Flag', object: [person, thread.url], content: 'Spam' })
    await scene.guest().send(inbox, { type: 'Flag', object: person, summary: 'Rude' })
    expect(scene.host.posts.read.reports(scene.host.community).items).toMatchObject([
      { post: thread.id, reason: 'About the account: Rude' },
      { post: thread.id, reason: 'Spam' },
    ])
  })
})

describe('what another server passes on', () => {
  const wrappers = {
    Announce: (object) => ({ type: 'Announce', object }),
    Add: (object) => ({ type: 'Add', object, target: { type: 'OrderedCollection', id: scene.forum.newId() } }),
  }

  it.each(Object.keys(wrappers))('in an %s is taken from its origin, not as it was wrapped', async (wrapper) => {
    const [thread, guest, group] = [await scene.thread(), scene.guest(), scene.guest(scene.forum, { type: 'Group' })]
    const note = guest.note({ inReplyTo: thread.url, content: 'True' })
    const pass = (type, object) =>
      group.send(inbox, wrappers[wrapper]({ id: scene.social.newId(), type, actor: guest.id, object }))
    await pass('Create', { ...note, content: 'Forged' })
    await pass('Like', thread.url)
    await pass('Delete', note.id)
    await scene.settled()
    expect([thread.texts(), thread.post().likes]).toEqual([['True'], 0])
    scene.social.served.delete(note.id)
    await pass('Delete', note.id)
    await scene.settled()
    expect(thread.texts()).toEqual([])
  })

  it("is believed with its author's proof, and only as it was proved", async () => {
    const [thread, relay, key] = [await scene.thread(), scene.guest(scene.forum), keyOf('guest')]
    const guest = scene.guest(scene.social, {
      assertionMethod: { id: '#ed', type: 'Multikey', publicKeyMultibase: key.publicKey },
    })
    const prove = (content) => {
      const object = { id: scene.social.newId(), type: 'Note', to: 'as:Public', inReplyTo: thread.url, content }
      return addProof(
        { id: scene.social.newId(), type: 'Create', actor: guest.id, object },
        { verificationMethod: `${guest.id}#ed` },
        key,
      )
    }
    expect(await relay.send(inbox, await prove('a'))).toMatchObject(taken)
    expect(await relay.send(inbox, { type: 'Announce', object: await prove('b') })).toMatchObject(taken)
    expect(await fetch(inbox, { method: 'POST', body: JSON.stringify(await prove('c')) })).toMatchObject(taken)
    const changed = JSON.stringify(await prove('d')).replace('"d"', '"e"')
    expect(await relay.send(inbox, changed)).toMatchObject({ status: 403, code: 'wrong_signer' })
    expect(thread.texts().sort()).toEqual(['a', 'b', 'c'])
  })

  it('causes no fetch if no community has a part in it', async () => {
    const note = scene.guest().note({})
    expect(await scene.guest(scene.forum).send(inbox, { type: 'Announce', object: note.id })).toMatchObject(taken)
    expect(scene.social.fetched).not.toContain(note.id)
  })
})

describe('an outside account that a member follows', () => {
  it("reaches that member's inbox with its posts, boosts and move, and not the feed", async () => {
    const [member, followed] = [scene.script.member('bea'), scene.guest()]
    const texts = () =>
      scene.host.posts.read.timeline(scene.host.community, member.did).items.map((post) => post.content.text)
    await followed.send(inbox, { type: 'Create', object: followed.note({ content: 'Too early' }) })
    await scene.host.send(await member.say({ kind: 'follow', target: followed.id }))
    await followed.send(inbox, { type: 'Create', object: followed.note({ content: 'Own' }) })
    await followed.send(inbox, { type: 'Announce', object: scene.guest(scene.forum).note({ content: 'Boosted' }).id })
    expect(texts().sort()).toEqual(['Boosted', 'Own'])
    expect(await scene.host.texts()).not.toContain('Own')

    const move = (to) => followed.send(inbox, { type: 'Move', object: followed.id, target: to.id })
    expect(await move(scene.guest(scene.forum))).toMatchObject({ status: 403, code: 'unconfirmed_move' })
    await move(scene.guest(scene.forum, { alsoKnownAs: followed.id, preferredUsername: 'anew' }))
    expect(texts()[0]).toContain(`has moved to anew@${scene.forum.host}`)
  })

  it("removes replies from its own thread, and from no thread of the community's", async () => {
    const [member, owner, other] = [scene.script.member('cy'), scene.guest(), scene.guest(scene.forum)]
    const { posts, community } = scene.host
    await scene.host.send(await member.say({ kind: 'follow', target: owner.id }))
    const [ours, theirs] = [await scene.thread(), owner.note({})]
    await owner.send(inbox, { type: 'Create', object: theirs })
    const replies = [theirs.id, ours.url].map((inReplyTo) => other.note({ inReplyTo }))
    const target = { id: scene.social.newId(), type: 'OrderedCollection', attributedTo: owner.id }
    const held = () => replies.map(({ id }) => posts.guests.get(community, guestPostId(id)) !== undefined)
    for (const object of replies) {
      await other.send(inbox, { type: 'Create', object })
      await scene.guest().send(inbox, { type: 'Remove', object: object.id, target })
      await owner.send(inbox, { type: 'Remove', object: object.id, target: `${owner.id}/featured` })
    }
    expect(held()).toEqual([true, true])
    for (const { id } of replies) await owner.send(inbox, { type: 'Remove', object: id, target })
    expect(held()).toEqual([false, true])
  })
})
