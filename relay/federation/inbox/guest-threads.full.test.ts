import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import {
  drained,
  eventually,
  fetchObject,
  shapeOf,
  startWatching,
} from '../../../test/support/fediverse/publishing-fixture.ts'

let fixture: InboxFixture

beforeEach(async () => {
  fixture = await startInboxFixture()
})
afterEach(async () => {
  await fixture.stop()
  expect(fixture.errors).toEqual([])
})

const urls = () => fixture.host.community.urls
const feed = (on = fixture.host) => on.texts()

async function write(fields: object, guest = fixture.guest()) {
  const object = guest.note({ published: new Date().toISOString(), ...fields })
  return {
    guest,
    url: object.id,
    id: guestPostId(object.id),
    answer: await guest.send(fixture.inbox, { type: 'Create', object }),
  }
}

const start = (fields = {}, guest = fixture.guest()) => write({ cc: urls().group, ...fields }, guest)

async function letIn(post: string, undo = false) {
  const bob = fixture.script.member('bob')
  fixture.script.put('officer', `enforcer/${bob.did}`, { did: bob.did, office: 'enforcer' })
  expect(await fixture.host.send(await bob.say({ kind: 'mark', mark: 'accept', post, undo }))).toMatchObject({
    http: 201,
  })
}

async function follower(software?: string) {
  const server = await startWatching(software)
  onTestFinished(server.close)
  await server.follow(urls().group)
  await server.take(fixture.host)
  return server
}

/** The private answers that guests on `social` have got. */
async function notices() {
  await drained(fixture.host)
  return fixture.social.delivered.splice(0).map(({ object }) => object)
}

describe('a thread that a guest starts', () => {
  it.each([
    ['a Lemmy post', (group) => ({ type: 'Page', name: 'Leeks', audience: group, cc: [] })],
    ['a mention', (group) => ({ tag: { type: 'Mention', href: group }, cc: [] })],
  ])('as %s is shown on every host and boosted, where threads are open', async (_, fields) => {
    await fixture.set({ guestThreads: 'open' })
    const [other, server] = [await fixture.addHost(), await follower()]
    const { id, url } = await start(fields(urls().group))
    expect(await feed()).toEqual(['Hello'])
    await eventually(async () => expect(await feed(other)).toEqual(['Hello']))
    expect((await server.take(fixture.host)).map(({ object }) => object.object?.id ?? object)).toEqual([url, url])
    expect((await fetchObject(`${urls().group}/outbox`)).orderedItems[0].object.object.id).toBe(url)

    await fixture.host.send(await fixture.ada.post('Welcome', { parent: id }, { published: Date.now() }))
    const [{ object }] = await server.take(fixture.host)
    expect(object.object).toMatchObject({ inReplyTo: url, root: url, audience: urls().group })
    expect((await fetchObject(object.object.context)).orderedItems).toMatchObject([url, { id: object.object.id }])
  })

  it('is not boosted if its author left it unlisted', async () => {
    await fixture.set({ guestThreads: 'open' })
    const server = await follower()
    await start({ to: urls().group, cc: 'as:Public' })
    expect((await server.take(fixture.host)).map((each) => each.object.type)).toEqual(['Create'])
  })

  it("is held where the contract has no setting, and neither it nor guests' answers are spread until it is let in", async () => {
    const [other, server] = [await fixture.addHost(), await follower()]
    const { id, url, guest } = await start({
      content: 'zebra',
      attachment: { type: 'Image', url: `${fixture.social.origin}/a.png` },
    })
    const answer = await write({ inReplyTo: url, content: 'zebra again' }, guest)
    const deeper = await write({ inReplyTo: answer.url, content: 'zebra once more' }, guest)
    await eventually(() => expect(other.posts.read.has(other.community, deeper.id)).toBe(true))
    for (const on of [fixture.host, other]) {
      for (const path of ['feed', 'search?q=zebra', `posts/${id}`, `posts/${id}/thread`, `posts/${deeper.id}`]) {
        expect(JSON.stringify(await on.ask(path))).not.toContain('zebra')
      }
      expect(on.posts.read.held(on.community).items).toMatchObject([
        { id, awaiting: 'enforcer', content: { images: [] } },
      ])
    }
    expect(await fixture.host.send(await fixture.ada.post('Hi', { parent: id }))).toMatchObject({ code: 'held' })
    await fixture.host.send(await fixture.ada.say({ kind: 'like', post: id }))
    expect([await server.take(fixture.host), (await fetchObject(`${urls().group}/outbox`)).orderedItems]).toEqual([
      [],
      [],
    ])
    expect(await notices()).toMatchObject([
      { inReplyTo: url, to: [guest.id], content: expect.stringContaining('once a moderator') },
    ])

    const mark = await fixture.ada.say({ kind: 'mark', mark: 'accept', post: id })
    expect(await fixture.host.send(mark)).toMatchObject({ code: 'not_enforcer' })
    await letIn(id)
    for (const on of [fixture.host, other])
      await eventually(async () => expect(await on.texts('search?q=zebra')).toHaveLength(3))
    expect((await server.take(fixture.host)).filter((each) => shapeOf(each) === 'Announce Create Note')).toHaveLength(3)
    await letIn(id, true)
    expect(await fixture.host.texts('search?q=zebra')).toEqual([])
  })

  it('follows the vote of the members', async () => {
    await start()
    await fixture.set({ guestThreads: 'open' })
    expect(await feed()).toEqual(['Hello'])
    await fixture.set({ guestThreads: 'closed' })
    expect([await feed(), fixture.host.posts.read.held(fixture.host.community).items]).toEqual([[], []])
  })

  it.each([{ guestThreads: 'closed' }, { guestReplies: false }])(
    'is refused under %j, and its author is told once',
    async (setting) => {
      await fixture.set(setting)
      const { guest, url, answer } = await start()
      expect(answer).toMatchObject({ status: 403, code: 'members_only' })
      await guest.send(fixture.inbox, { type: 'Create', object: fixture.social.served.get(url) })
      expect(await notices()).toMatchObject([
        { type: 'Note', content: expect.stringContaining('Only members start threads') },
      ])
      expect((await fetchObject(urls().group)).postingRestrictedToMods).toBe(true)
    },
  )

  it('is one of only so many that wait, and its author gets only so many notices', async () => {
    const guest = fixture.guest()
    const codes = []
    for (let count = 0; count <= limits.heldThreadsPerGuest.value; count++)
      codes.push((await start({}, guest)).answer.code)
    expect(codes.slice(-2)).toEqual([undefined, 'too_many_threads'])
    expect(await notices()).toHaveLength(limits.guestNotices.value)
  })

  it('brings a Lemmy user a private message, and a program nothing', async () => {
    fixture.social.runs('lemmy')
    await start({}, fixture.guest(fixture.social, { type: 'Service' }))
    await start()
    expect(await notices()).toMatchObject([{ type: 'ChatMessage' }])
  })
})

describe("a guest's mention of a member", () => {
  const mention = (href = urls().member('ada')) => ({ tag: [{ type: 'Mention', href }] })
  const timeline = (on = fixture.host) => on.texts('timeline', fixture.ada)

  it('reaches the member on every host, and stays out of the feed', async () => {
    const other = await fixture.addHost()
    const { guest, url } = await write({ content: 'First', ...mention() })
    await write({ content: 'In a conversation elsewhere', inReplyTo: guest.note({}).id, ...mention() })
    for (const on of [fixture.host, other]) {
      await eventually(async () =>
        expect((await timeline(on)).sort()).toEqual(['First', 'In a conversation elsewhere']),
      )
      expect(await feed(on)).toEqual([])
    }
    await guest.send(fixture.inbox, { type: 'Delete', object: url })
    expect(await timeline()).toEqual(['In a conversation elsewhere'])
  })

  it('is not taken for one of a namesake in another community', async () => {
    await write(mention(`${fixture.forum.origin}/c/garden/members/ada`))
    expect([await timeline(), fixture.forum.fetched]).toEqual([[], []])
  })

  it.each([
    ['private', { to: [] }, {}, 'not_public'],
    ['unwanted', {}, { guestReplies: false }, 'no_guest_replies'],
  ])('is refused when %s, and its author is told why', async (_, fields, setting, code) => {
    await fixture.set(setting)
    const { answer } = await write({ ...mention(), ...fields })
    expect([answer.code, await timeline()]).toEqual([code, []])
    expect((await notices())[0].content).toContain(answer.detail)
  })
})
