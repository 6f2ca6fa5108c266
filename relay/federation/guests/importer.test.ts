import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxScene, startInboxScene } from '../../../test/support/fediverse/inbox-fixture.ts'
import { eventually } from '../../../test/support/fediverse/publishing-fixture.ts'

let scene: InboxScene

beforeAll(async () => {
  scene = await startInboxScene()
})
afterAll(() => scene.stop())

describe('a reply to a missing post', () => {
  const mention = () => ({ cc: scene.host.community.urls.member('ada') })

  it('brings the posts above it', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const first = scene.guest(scene.forum).note({ inReplyTo: thread.url, content: 'a' })
    const second = guest.note({ inReplyTo: first.id, content: 'b' })
    await guest.send(scene.inbox, {
      type: 'Create',
      object: guest.note({ inReplyTo: second.id, content: 'c', ...mention() }),
    })
    await scene.settled()
    expect(thread.texts().sort()).toEqual(['a', 'b', 'c'])
  })

  it.each([
    ['context', (post) => post],
    ['thread', (post) => post],
    ['contextHistory', (post) => ({ type: 'Add', object: { type: 'Create', object: post } })],
  ])(
    "brings the rest of its thread from the collection at `%s`, believing it only about its server's posts",
    async (term, wrap) => {
      const [thread, guest, neighbour] = [await scene.thread(), scene.guest(), scene.guest(scene.forum)]
      const parent = neighbour.note({ inReplyTo: thread.url, content: 'only in the collection' })
      scene.forum.served.delete(parent.id)
      const [aside, stray] = [
        guest.note({ inReplyTo: parent.id, content: 'aside' }),
        neighbour.note({ content: 'stray' }),
      ]
      const next = scene.forum.serve({ orderedItems: [wrap({ ...aside, content: 'forged' }), stray.id] }).id
      const collection = scene.forum.serve({
        type: 'OrderedCollection',
        first: { orderedItems: [thread.url, wrap(parent)], next },
      })
      const reply = guest.note({ inReplyTo: parent.id, content: 'reply', [term]: collection.id, ...mention() })
      await guest.send(scene.inbox, { type: 'Create', object: reply })
      await scene.settled()
      expect(thread.texts().sort()).toEqual(['aside', 'only in the collection', 'reply'])
      expect(scene.host.posts.read.has(scene.host.community, guestPostId(stray.id))).toBe(false)
    },
  )

  it('is dropped if its ancestors go in a circle', async () => {
    const [guest, id] = [scene.guest(), scene.social.newId()]
    const reply = guest.note({ id, inReplyTo: guest.note({ inReplyTo: id }).id, ...mention() })
    await guest.send(scene.inbox, { type: 'Create', object: reply })
    await scene.settled()
    expect(scene.host.posts.guests.get(scene.host.community, guestPostId(id))).toBeUndefined()
  })

  it('is tried again while a server is down', async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const note = guest.note({ inReplyTo: thread.url })
    scene.social.served.set(note.id, () => scene.social.serve(note) && new Response(null, { status: 503 }))
    expect((await guest.send(scene.inbox, { type: 'Create', object: note.id })).status).toBe(202)
    await eventually(() => expect(thread.texts()).toEqual(['Hello']))
  })
})

describe("the community's other hosts", () => {
  it("take guests' posts, edits and deletions from their origin, never from the host that lists them", async () => {
    const [thread, guest] = [await scene.thread(), scene.guest()]
    const other = await scene.addHost()
    const note = guest.note({ inReplyTo: thread.url, content: 'First' })
    await guest.send(scene.inbox, { type: 'Create', object: note })
    await eventually(() => expect(thread.texts(other)).toEqual(['First']))

    const edited = scene.social.serve({ ...note, content: 'Second' })
    await guest.send(scene.inbox, { type: 'Update', object: edited })
    await eventually(() => expect(thread.texts(other)).toEqual(['Second']))

    const { posts, community } = scene.host
    const fetches = () => scene.social.fetched.filter((url) => url === note.id).length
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
      await scene.settled(other)
      expect(thread.texts(other)).toEqual(['Second'])
    }

    const short = guest.note({ inReplyTo: thread.url, content: 'Short-lived' })
    await guest.send(scene.inbox, { type: 'Create', object: short })
    await eventually(() => expect(thread.texts(other)).toHaveLength(2))
    scene.social.served.delete(short.id)
    await guest.send(scene.inbox, { type: 'Delete', object: short.id })
    await eventually(() => expect(thread.texts(other)).toEqual(['Second']))
  })
})
