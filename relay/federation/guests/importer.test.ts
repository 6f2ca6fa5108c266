import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import { eventually } from '../../../test/support/fediverse/publishing-fixture.ts'

let fixture: InboxFixture

beforeAll(async () => {
  fixture = await startInboxFixture()
})
afterAll(() => fixture.stop())

describe('a reply to a missing post', () => {
  const mention = () => ({ cc: fixture.host.community.urls.member('ada') })

  it('brings the posts above it', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const first = fixture.guest(fixture.forum).note({ inReplyTo: thread.url, content: 'a' })
    const second = guest.note({ inReplyTo: first.id, content: 'b' })
    await guest.send(fixture.inbox, {
      type: 'Create',
      object: guest.note({ inReplyTo: second.id, content: 'c', ...mention() }),
    })
    await fixture.settled()
    expect(thread.texts().sort()).toEqual(['a', 'b', 'c'])
  })

  it.each([
    ['context', (post) => post],
    ['thread', (post) => post],
    ['contextHistory', (post) => ({ type: 'Add', object: { type: 'Create', object: post } })],
  ])(
    "brings the rest of its thread from the collection at `%s`, believing it only about its server's posts",
    async (term, wrap) => {
      const [thread, guest, neighbour] = [await fixture.thread(), fixture.guest(), fixture.guest(fixture.forum)]
      const parent = neighbour.note({ inReplyTo: thread.url, content: 'only in the collection' })
      fixture.forum.served.delete(parent.id)
      const [aside, stray] = [
        guest.note({ inReplyTo: parent.id, content: 'aside' }),
        neighbour.note({ content: 'stray' }),
      ]
      const next = fixture.forum.serve({ orderedItems: [wrap({ ...aside, content: 'forged' }), stray.id] }).id
      const collection = fixture.forum.serve({
        type: 'OrderedCollection',
        first: { orderedItems: [thread.url, wrap(parent)], next },
      })
      const reply = guest.note({ inReplyTo: parent.id, content: 'reply', [term]: collection.id, ...mention() })
      await guest.send(fixture.inbox, { type: 'Create', object: reply })
      await fixture.settled()
      expect(thread.texts().sort()).toEqual(['aside', 'only in the collection', 'reply'])
      expect(fixture.host.posts.read.has(fixture.host.community, guestPostId(stray.id))).toBe(false)
    },
  )

  it('stays out of every thread if its ancestors go in a circle', async () => {
    const [guest, id] = [fixture.guest(), fixture.social.newId()]
    const reply = guest.note({ id, inReplyTo: guest.note({ inReplyTo: id }).id, ...mention() })
    await guest.send(fixture.inbox, { type: 'Create', object: reply })
    await fixture.settled()
    expect(fixture.host.posts.guests.get(fixture.host.community, guestPostId(id)).parent).toBeUndefined()
    expect(fixture.host.posts.read.find(fixture.host.community, guestPostId(id))).toMatchObject({ outside: true })
  })

  it('is tried again while a server is down', async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const note = guest.note({ inReplyTo: thread.url })
    fixture.social.served.set(note.id, () => fixture.social.serve(note) && new Response(null, { status: 503 }))
    expect((await guest.send(fixture.inbox, { type: 'Create', object: note.id })).status).toBe(202)
    await eventually(() => expect(thread.texts()).toEqual(['Hello']))
  })
})

describe("the community's other hosts", () => {
  it("take guests' posts, edits and deletions from their origin, never from the host that lists them", async () => {
    const [thread, guest] = [await fixture.thread(), fixture.guest()]
    const other = await fixture.addHost()
    const note = guest.note({ inReplyTo: thread.url, content: 'First' })
    await guest.send(fixture.inbox, { type: 'Create', object: note })
    await eventually(() => expect(thread.texts(other)).toEqual(['First']))

    const edited = fixture.social.serve({ ...note, content: 'Second' })
    await guest.send(fixture.inbox, { type: 'Update', object: edited })
    await eventually(() => expect(thread.texts(other)).toEqual(['Second']))

    const { posts, community } = fixture.host
    const fetches = () => fixture.social.fetched.filter((url) => url === note.id).length
    for (const lie of [
      () =>
        posts.guests.put(
          community,
          { ...posts.guests.get(community, guestPostId(note.id)), html: 'Lie', text: 'Lie' },
          { news: true },
        ),
      () => posts.guests.remove(community, note.id, guest.id),
    ]) {
      const before = fetches()
      lie()
      await eventually(() => expect(fetches()).toBeGreaterThan(before))
      await fixture.settled(other)
      expect(thread.texts(other)).toEqual(['Second'])
    }

    const short = guest.note({ inReplyTo: thread.url, content: 'Short-lived' })
    await guest.send(fixture.inbox, { type: 'Create', object: short })
    await eventually(() => expect(thread.texts(other)).toHaveLength(2))
    fixture.social.served.delete(short.id)
    await guest.send(fixture.inbox, { type: 'Delete', object: short.id })
    await eventually(() => expect(thread.texts(other)).toEqual(['Second']))
  })
})
