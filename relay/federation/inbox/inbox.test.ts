import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { addProof } from '../../../protocol/objects/proof.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import { drained } from '../../../test/support/fediverse/publishing-fixture.ts'
import { keyOf } from '../../../test/support/hosts/scripted-community.ts'

let fixture: InboxFixture
let inbox: string
const taken = { status: 202 }

beforeAll(async () => {
  fixture = await startInboxFixture()
  inbox = fixture.inbox
})
afterAll(() => fixture.stop())

describe('follows', () => {
  it.each(['cavage', 'rfc9421'] as const)('are accepted and undone under %s', async (scheme) => {
    const [guest, group] = [fixture.guest(), fixture.host.community.urls.group]
    const follow = { id: fixture.social.newId(), type: 'Follow', object: group }
    expect(await guest.send(`${group}/inbox`, follow, { scheme })).toMatchObject(taken)
    await drained(fixture.host)
    expect(fixture.social.delivered.at(-1)).toMatchObject({ type: 'Accept', actor: group, object: follow })
    expect(fixture.followers()).toContain(guest.id)
    await guest.send(inbox, { type: 'Undo', object: scheme === 'cavage' ? follow : follow.id }, { scheme })
    expect(fixture.followers()).not.toContain(guest.id)
  })

  it('do not come back by a replay, or by arriving after their Undo', async () => {
    const [guest, object] = [fixture.guest(), fixture.host.community.urls.group]
    const request = await guest.sign(inbox, { type: 'Follow', object })
    await fetch(inbox, request)
    await guest.send(inbox, { type: 'Block', object })
    await fetch(inbox, request)
    const late = { id: fixture.social.newId(), type: 'Follow', object }
    await guest.send(inbox, { type: 'Undo', object: late })
    await guest.send(inbox, late)
    expect(fixture.followers()).not.toContain(guest.id)
  })
})

describe("a guest's reply", () => {
  it('is shown sanitised, once, and follows edits and deletion', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const note = guest.note({ inReplyTo: thread.url, content: '<p onclick="x">First</p>', summary: 'Frost' })
    await Promise.all([1, 2].map(() => guest.send(inbox, { type: 'Create', object: note })))
    expect(thread.replies()).toMatchObject([
      { content: { author: { guest: true }, html: '<p>First</p>', warning: 'Frost' } },
    ])

    await guest.send(inbox, { type: 'Update', object: { ...note, content: 'Third', updated: '2026-01-03T00:00:00Z' } })
    await guest.send(inbox, { type: 'Update', object: { ...note, content: 'Second', updated: '2026-01-02T00:00:00Z' } })
    expect(thread.texts()).toEqual(['Third'])

    await fixture.guest().send(inbox, { type: 'Delete', object: note.id })
    expect(thread.texts()).toEqual(['Third'])
    await guest.send(inbox, { type: 'Delete', object: { type: 'Tombstone', id: note.id } })
    await guest.send(inbox, { type: 'Create', object: note })
    expect(thread.texts()).toEqual([])
  })

  it('stays away if its Delete came first', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const note = guest.note({ inReplyTo: thread.url })
    await guest.send(inbox, { type: 'Delete', object: note.id })
    await guest.send(inbox, { type: 'Create', object: note })
    expect(thread.texts()).toEqual([])
  })

  it('may be named by id, written with aliases, or answer an id in another spelling', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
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
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const attachment = { type: 'Video', url: `${fixture.social.origin}/leek.mp4`, name: '<A leek>' }
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url, attachment }) })
    expect(thread.replies()[0].content.html).toMatch(/<a href="http:.*\/leek.mp4" [^>]*>&lt;A leek&gt;<\/a>/)
  })

  it('goes with its account', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    await guest.send(inbox, { type: 'Follow', object: fixture.host.community.urls.group })
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url }) })
    fixture.social.served.set(guest.id, () => new Response(null, { status: 410 }))
    expect(await guest.send(inbox, { type: 'Delete', object: guest.id })).toMatchObject(taken)
    expect([thread.texts(), fixture.followers().includes(guest.id)]).toEqual([[], false])
    const fetches = fixture.social.fetched.length
    expect(await guest.send(inbox, { type: 'Delete', object: guest.id })).toMatchObject(taken)
    expect(fixture.social.fetched).toHaveLength(fetches)
  })

  it('goes with its account after a long silence too, while passers-by are forgotten', async () => {
    const [thread, guest, follower, passerBy] = [
      await fixture.thread(),
      fixture.guest(),
      fixture.guest(),
      fixture.guest(),
    ]
    const { federation, context, community } = fixture.host
    await guest.send(inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url }) })
    await follower.send(inbox, { type: 'Follow', object: community.urls.group })
    await passerBy.send(inbox, { type: 'View', object: thread.url })
    context.db.exec('UPDATE peer_actors SET fetched_at = 0')
    federation.peers.forgetUnused()
    expect(federation.peers.peek(passerBy.id)).toBeUndefined()
    for (const { id, send } of [guest, follower]) {
      fixture.social.served.set(id, () => new Response(null, { status: 410 }))
      await send(inbox, { type: 'Delete', object: id })
    }
    expect([thread.texts(), fixture.followers().includes(follower.id)]).toEqual([[], false])
  })
})

describe('reactions', () => {
  it('count once each, and are undone by id or by description', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const boost = { id: fixture.social.newId(), type: 'Announce', object: thread.url }
    for (const activity of [boost, ...Array(2).fill({ type: 'Like', object: thread.url })])
      await guest.send(inbox, activity)
    const kinds = fixture.host.context.db.prepare('SELECT kind FROM statements WHERE subject = ? ORDER BY 1').pluck()
    expect([thread.post().likes, kinds.all(thread.id)]).toEqual([1, ['like', 'share']])
    await guest.send(inbox, { type: 'Undo', object: boost.id })
    await guest.send(inbox, { type: 'Undo', object: { type: 'Like', id: fixture.social.newId(), object: thread.url } })
    expect(kinds.all(thread.id)).toEqual([])
  })

  it('bring reports to the enforcers, about a post or about an account', async () => {
    const [thread, person] = [await fixture.thread(), fixture.host.community.urls.member('ada')]
    await fixture.guest().send(inbox, { type: 'Flag', object: [person, thread.url], content: 'Spam' })
    await fixture.guest().send(inbox, { type: 'Flag', object: person, summary: 'Rude' })
    expect(fixture.host.posts.read.reports(fixture.host.community).items).toMatchObject([
      { post: thread.id, reason: 'About the account ada.garden: Rude' },
      { post: thread.id, reason: 'Spam' },
    ])
  })
})

describe('what another server passes on', () => {
  const wrappers = {
    Announce: (object) => ({ type: 'Announce', object }),
    Add: (object) => ({ type: 'Add', object, target: { type: 'OrderedCollection', id: fixture.forum.newId() } }),
  }

  it.each(Object.keys(wrappers))('in an %s is taken from its origin, not as it was wrapped', async (wrapper) => {
    const [thread, guest, group] = [
      await fixture.thread(),
      fixture.guest(),
      fixture.guest(fixture.forum, { type: 'Group' }),
    ]
    const note = guest.note({ inReplyTo: thread.url, content: 'True' })
    const pass = (type, object) =>
      group.send(inbox, wrappers[wrapper]({ id: fixture.social.newId(), type, actor: guest.id, object }))
    await pass('Create', { ...note, content: 'Forged' })
    await pass('Like', thread.url)
    await pass('Delete', note.id)
    await fixture.settled()
    expect([thread.texts(), thread.post().likes]).toEqual([['True'], 0])
    fixture.social.served.delete(note.id)
    await pass('Delete', note.id)
    await fixture.settled()
    expect(thread.texts()).toEqual([])
  })

  it("is believed with its author's proof, and only as it was proved", async () => {
    const [thread, relay, key] = [await fixture.thread(), fixture.guest(fixture.forum), keyOf('guest')]
    const guest = fixture.guest(fixture.social, {
      assertionMethod: { id: '#ed', type: 'Multikey', publicKeyMultibase: key.publicKey },
    })
    const prove = (content) => {
      const object = { id: fixture.social.newId(), type: 'Note', to: 'as:Public', inReplyTo: thread.url, content }
      return addProof(
        { id: fixture.social.newId(), type: 'Create', actor: guest.id, object },
        { verificationMethod: `${guest.id}#ed` },
        key,
      )
    }
    expect(await relay.send(inbox, await prove('a'))).toMatchObject(taken)
    expect(await relay.send(inbox, { type: 'Announce', object: await prove('b') })).toMatchObject(taken)
    expect(await fetch(inbox, { method: 'POST', body: JSON.stringify(await prove('c')) })).toMatchObject(taken)
    const changed = JSON.stringify(await prove('d')).replace('"d"', '"e"')
    expect(await relay.send(inbox, changed)).toMatchObject({ status: 404, code: 'not_found' })
    expect(thread.texts().sort()).toEqual(['a', 'b', 'c'])
  })

  it('causes no fetch if no community has a part in it', async () => {
    const note = fixture.guest().note({})
    expect(await fixture.guest(fixture.forum).send(inbox, { type: 'Announce', object: note.id })).toMatchObject(taken)
    expect(fixture.social.fetched).not.toContain(note.id)
  })
})

describe('an outside account that a member follows', () => {
  it("reaches that member's inbox with its posts, boosts and move, and not the feed", async () => {
    const [member, followed] = [fixture.script.member('bea'), fixture.guest()]
    const texts = () =>
      fixture.host.posts.read.timeline(fixture.host.community, member.did).items.map((post) => post.content.text)
    await followed.send(inbox, { type: 'Create', object: followed.note({ content: 'Too early' }) })
    await fixture.host.send(await member.say({ kind: 'follow', target: followed.id }))
    await followed.send(inbox, { type: 'Create', object: followed.note({ content: 'Own' }) })
    await followed.send(inbox, {
      type: 'Announce',
      object: fixture.guest(fixture.forum).note({ content: 'Boosted' }).id,
    })
    expect(texts().sort()).toEqual(['Boosted', 'Own'])
    expect(await fixture.host.texts()).not.toContain('Own')

    const move = (to) => followed.send(inbox, { type: 'Move', object: followed.id, target: to.id })
    expect(await move(fixture.guest(fixture.forum))).toMatchObject({ status: 403, code: 'unconfirmed_move' })
    await move(fixture.guest(fixture.forum, { alsoKnownAs: followed.id, preferredUsername: 'anew' }))
    expect(texts()[0]).toContain(`has moved to anew@${fixture.forum.host}`)
  })

  it("removes replies from its own thread, and from no thread of the community's", async () => {
    const [member, owner, other] = [fixture.script.member('cy'), fixture.guest(), fixture.guest(fixture.forum)]
    const { posts, community } = fixture.host
    await fixture.host.send(await member.say({ kind: 'follow', target: owner.id }))
    const [ours, theirs] = [await fixture.thread(), owner.note({})]
    await owner.send(inbox, { type: 'Create', object: theirs })
    const replies = [theirs.id, ours.url].map((inReplyTo) => other.note({ inReplyTo }))
    const target = { id: fixture.social.newId(), type: 'OrderedCollection', attributedTo: owner.id }
    const held = () => replies.map(({ id }) => posts.guests.get(community, guestPostId(id)) !== undefined)
    for (const object of replies) {
      await other.send(inbox, { type: 'Create', object })
      await fixture.guest().send(inbox, { type: 'Remove', object: object.id, target })
      await owner.send(inbox, { type: 'Remove', object: object.id, target: `${owner.id}/featured` })
    }
    expect(held()).toEqual([true, true])
    for (const { id } of replies) await owner.send(inbox, { type: 'Remove', object: id, target })
    expect(held()).toEqual([false, true])
  })
})
