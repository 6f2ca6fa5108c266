// Activities whose senders expect more than a 202.
import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import { drained, eventually, fetchObject } from '../../../test/support/fediverse/publishing-fixture.ts'

let fixture: InboxFixture

beforeEach(async () => {
  fixture = await startInboxFixture()
})
afterEach(async () => {
  await fixture.stop()
  expect(fixture.errors).toEqual([])
})

const urls = () => fixture.host.community.urls
const timeline = () => fixture.host.texts('timeline', fixture.ada)

async function reply(profile = {}) {
  const [thread, guest] = [await fixture.thread(), fixture.guest(fixture.social, profile)]
  const note = guest.note({ inReplyTo: thread.url })
  await guest.send(fixture.inbox, { type: 'Create', object: note })
  return { thread, guest, note }
}

async function lastDelivered() {
  await drained(fixture.host)
  return fixture.social.delivered.at(-1)
}

describe('the undoing of a deletion', () => {
  it('brings the post back on every host, as often as its author likes', async () => {
    const other = await fixture.addHost()
    const { thread, guest, note } = await reply()
    const everywhere = (texts) =>
      eventually(() => expect([thread.texts(), thread.texts(other)]).toEqual([texts, texts]))
    for (const content of ['Back', 'Back again']) {
      await everywhere([expect.any(String)])
      fixture.social.served.delete(note.id)
      await guest.send(fixture.inbox, { type: 'Delete', object: note.id })
      await everywhere([])
      fixture.social.serve({ ...note, content })
      await guest.send(fixture.inbox, { type: 'Undo', object: { type: 'Delete', actor: guest.id, object: note.id } })
      await everywhere([content])
    }
  })

  it("takes the word of the post's own server", async () => {
    const { thread, guest, note } = await reply()
    await guest.send(fixture.inbox, { type: 'Delete', object: note.id })
    await fixture
      .guest(fixture.forum)
      .send(fixture.inbox, { type: 'Undo', object: { type: 'Delete', object: note.id } })
    expect(thread.texts()).toEqual([])
  })
})

describe("a third server's activity, forwarded under the forwarder's signature", () => {
  it('is taken as its origin has it, and not as it was told', async () => {
    const [thread, guest, forwarder] = [await fixture.thread(), fixture.guest(), fixture.guest(fixture.forum)]
    const note = guest.note({ inReplyTo: thread.url, content: 'Real' })
    const forward = (type, object) =>
      forwarder.send(fixture.inbox, { id: fixture.social.newId(), actor: guest.id, type, object })
    expect(await forward('Create', { ...note, content: 'Forged' })).toMatchObject({ status: 202 })
    await forward('Delete', note.id)
    await fixture.settled()
    expect(thread.texts()).toEqual(['Real'])
    fixture.social.served.delete(note.id)
    await forward('Delete', note.id)
    await eventually(() => expect(thread.texts()).toEqual([]))
    expect(await forward('Like', thread.url)).toMatchObject({ status: 403, code: 'wrong_signer' })
  })
})

describe('a change to an account', () => {
  const update = (guest, changes) =>
    guest.send(fixture.inbox, { type: 'Update', object: fixture.social.serve({ ...guest.document, ...changes }) })

  it('renames its posts on every host', async () => {
    const other = await fixture.addHost()
    const { thread, guest } = await reply({ name: 'Before' })
    const names = () => [fixture.host, other].map((on) => thread.replies(on)[0]?.content.author.name)
    await eventually(() => expect(names()).toEqual(['Before', 'Before']))
    await update(guest, { name: '<After>' })
    await eventually(() => expect(names()).toEqual(['<After>', '<After>']))
  })

  it('hides its posts on every host for as long as it is suspended', async () => {
    const other = await fixture.addHost()
    const { thread, guest } = await reply()
    await eventually(() => expect(thread.texts(other)).toEqual(['Hello']))
    for (const [suspended, texts] of [
      [true, []],
      [false, ['Hello']],
    ]) {
      await update(guest, { suspended })
      await eventually(() => expect([thread.texts(), thread.texts(other)]).toEqual([texts, texts]))
    }
  })

  it('by a Block from the whole server erases those of its posts that the server has removed', async () => {
    const { thread, guest, note } = await reply()
    await guest.send(fixture.inbox, { type: 'Create', object: guest.note({ inReplyTo: thread.url, content: 'Kept' }) })
    fixture.social.served.delete(note.id)
    await fixture.guest().send(fixture.inbox, { type: 'Block', object: guest.id, target: `${fixture.social.origin}/` })
    await fixture.settled()
    expect(thread.texts()).toEqual(['Kept'])
  })
})

describe('a Reject', () => {
  it.each(['embedded', 'named by id'])(
    "of a member's Follow, %s, tells the member and ends it until they ask again",
    async (form) => {
      const guest = fixture.guest()
      const follow = async () => {
        await fixture.host.send(await fixture.ada.say({ kind: 'follow', target: guest.id }))
        return lastDelivered()
      }
      const post = (content) => guest.send(fixture.inbox, { type: 'Create', object: guest.note({ content }) })
      const sent = await follow()
      await fixture.guest().send(fixture.inbox, { type: 'Reject', object: sent })
      expect(await timeline()).toEqual([])
      await guest.send(fixture.inbox, { type: 'Reject', object: form === 'embedded' ? sent : sent.id })
      await post('Unasked')
      expect(await timeline()).toEqual([expect.stringContaining('has not accepted you as a follower')])
      expect((await follow()).id).not.toBe(sent.id)
      await post('Asked')
      expect(await timeline()).toContain('Asked')
    },
  )

  it("of a member's reply tells the member", async () => {
    const { guest, note } = await reply()
    const answer = await fixture.ada.post('Thanks', { parent: guestPostId(note.id) })
    await fixture.host.send(answer)
    await guest.send(fixture.inbox, { type: 'Reject', object: urls().post(answer.id) })
    expect(await timeline()).toContainEqual(expect.stringContaining('has not accepted your reply'))
  })
})

it('brings the enforcers a Flag of a member who has never posted, of the community and of a guest', async () => {
  fixture.script.member('quiet')
  const { guest } = await reply()
  for (const object of [urls().member('quiet'), urls().group, guest.id])
    await fixture.guest().send(fixture.inbox, { type: 'Flag', object, content: 'Rude' })
  expect(
    fixture.host.posts.read
      .reports(fixture.host.community)
      .items.map(({ reason }) => reason)
      .sort(),
  ).toEqual(['garden', guest.address, 'quiet.garden'].map((name) => `About the account ${name}: Rude`))
})

it('takes a Join as a Follow, and a Leave as its end', async () => {
  const guest = fixture.guest()
  await guest.send(fixture.inbox, { type: 'Join', object: urls().group })
  expect(await lastDelivered()).toMatchObject({ type: 'Accept', object: { type: 'Join' } })
  await guest.send(fixture.inbox, { type: 'Leave', object: urls().group })
  expect(fixture.followers()).toEqual([])
})

it('drops a post that the moderators of a followed group remove, though its own server still has it', async () => {
  const [group, author] = [fixture.guest(fixture.forum, { type: 'Group' }), fixture.guest()]
  await fixture.host.send(await fixture.ada.say({ kind: 'follow', target: group.id }))
  const note = author.note({ audience: group.id })
  await group.send(fixture.inbox, { type: 'Announce', object: note.id })
  expect(await timeline()).toEqual(['Hello'])
  await group.send(fixture.inbox, {
    type: 'Announce',
    object: { type: 'Delete', actor: fixture.guest(fixture.forum).id, object: note.id, summary: 'Spam' },
  })
  expect(await timeline()).toEqual([])
})

describe('a QuoteRequest', () => {
  async function ask(guest, object, instrument = guest.note({}).id) {
    const id = fixture.social.newId()
    const { code } = await guest.send(fixture.inbox, { id, type: 'QuoteRequest', object, instrument })
    return { id, instrument, code, answer: await lastDelivered() }
  }

  it("gets the author's stamp, which lasts as long as the post", async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    expect((await fetchObject(thread.url)).interactionPolicy.canQuote.automaticApproval).toEqual([
      'https://www.w3.org/ns/activitystreams#Public',
    ])
    const { id, instrument, answer } = await ask(guest, thread.url)
    const author = urls().member('ada')
    expect(answer).toMatchObject({ type: 'Accept', actor: author, object: { id } })
    expect(await fetchObject(answer.result)).toMatchObject({
      type: 'QuoteAuthorization',
      attributedTo: author,
      interactingObject: instrument,
      interactionTarget: thread.url,
    })
    await fixture.host.send(await fixture.ada.say({ kind: 'delete', post: thread.id }))
    expect((await ask(guest, thread.url)).answer.type).toBe('Reject')
    expect((await fetchObject(answer.result)).http).toBe(404)
  })

  it("is rejected for a banned guest, and refused for another server's post", async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    expect((await ask(guest, thread.url, fixture.forum.newId())).code).toBe('wrong_origin')
    fixture.script.ban('guest', guest.id)
    expect((await ask(guest, thread.url)).answer.type).toBe('Reject')
  })
})
