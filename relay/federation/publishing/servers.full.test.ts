import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { banKey } from '../../../protocol/community/view.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { identityStatement } from '../../../protocol/objects/signed-object.ts'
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

async function follower(software?: string) {
  const server = await startWatching(software)
  onTestFinished(server.close)
  await server.follow(urls().group)
  await server.take(fixture.host)
  return { ...server, shapes: async () => (await server.take(fixture.host)).map(shapeOf) }
}

let clock = 0
async function say(statement) {
  clock = Math.max(clock + 1, Date.now())
  const object = await fixture.ada.say(statement, { published: clock })
  await fixture.host.send(object)
  return { id: object.id, url: urls().post(object.id) }
}

const plain = { post: ['Announce'], reply: [], edit: ['Update Note'], guest: [], thread: ['Announce'] }
const wrapped = ['Announce Create Note']

it.each([
  ['Mastodon', { ...plain, guestEdit: ['Update Note'], guestDelete: ['Delete', 'Undo Announce'] }],
  ['gotosocial', { ...plain, guestEdit: [], guestDelete: ['Undo Announce'] }],
  ['snac', { ...plain, reply: wrapped, guestEdit: [], guestDelete: [] }],
  [
    'lemmy',
    {
      post: wrapped,
      reply: wrapped,
      edit: ['Announce Update Note'],
      guest: wrapped,
      guestEdit: ['Announce Update Note'],
      guestDelete: ['Announce Delete'],
      thread: wrapped,
    },
  ],
])('sends %s only what it can use', async (software, expected) => {
  await fixture.set({ guestThreads: 'open' })
  const [server, guest] = [await follower(software), fixture.guest()]
  const got: Record<string, string[]> = {}
  const step = async <T>(name: string, doing: Promise<T>) => {
    const result = await doing
    got[name] = await server.shapes()
    return result
  }
  const { id, url } = await step('post', say({ kind: 'post', text: 'Leeks' }))
  await step('reply', say({ kind: 'post', text: 'Onions', parent: id }))
  await step('edit', say({ kind: 'edit', post: id, text: 'Leeks!' }))
  const note = guest.note({ inReplyTo: url })
  await step('guest', guest.send(fixture.inbox, { type: 'Create', object: note }))
  await step(
    'guestEdit',
    guest.send(fixture.inbox, {
      type: 'Update',
      object: { ...note, content: 'Bye', updated: new Date().toISOString() },
    }),
  )
  await step('guestDelete', guest.send(fixture.inbox, { type: 'Delete', object: note.id }))
  await step('thread', guest.send(fixture.inbox, { type: 'Create', object: guest.note({ cc: urls().group }) }))
  expect(got).toEqual(expected)
  expect(server.fetched.filter((each) => each.includes('nodeinfo'))).toHaveLength(2)
})

it("forwards a guest's edit and deletion as they came, signed by the Group, and not back to the guest's server", async () => {
  const [home, server, { url }] = [
    await follower(),
    await follower('mastodon'),
    await say({ kind: 'post', text: 'Leeks' }),
  ]
  const note = home.bob.note({ inReplyTo: url })
  await home.bob.send(fixture.inbox, { type: 'Create', object: note })
  await server.shapes()
  const got = []
  server.served.set(`${server.origin}/inbox`, async (request) => {
    got.push([await request.json(), /keyId="(.*?)"/.exec(request.headers.get('signature'))[1]])
    return new Response(null, { status: 202 })
  })
  const signed = { actor: home.bob.id, signature: { type: 'RsaSignature2017' } }
  const sent = [
    {
      id: home.newId(),
      ...signed,
      type: 'Update',
      object: { ...note, content: 'Bye', updated: new Date().toISOString() },
    },
    { id: home.newId(), ...signed, type: 'Delete', object: note.id },
  ]
  for (const activity of sent) {
    await home.bob.send(fixture.inbox, activity)
    await server.shapes()
  }
  expect(got.slice(0, 2)).toEqual(sent.map((activity) => [activity, `${urls().group}#main-key`]))
  expect((await home.take(fixture.host)).filter(({ actor }) => actor === home.bob.id)).toEqual([])
})

it('sends a server that was down the latest text only', async () => {
  const server = await follower('lemmy')
  let knocks = 0
  server.served.set(`${server.origin}/inbox`, () => {
    knocks++
    return new Response(null, { status: 503 })
  })
  const { id } = await say({ kind: 'post', text: 'zebra' })
  await eventually(() => expect(knocks).toBeGreaterThan(0))
  await say({ kind: 'edit', post: id, text: 'quokka' })
  await say({ kind: 'edit', post: id, text: 'wombat' })
  const kept = fixture.host.context.db
    .prepare('SELECT activity FROM activities UNION SELECT activity FROM queued_activities')
    .pluck()
  await eventually(() =>
    expect(
      new Set(
        kept
          .all()
          .join()
          .match(/zebra|quokka|wombat/g),
      ),
    ).toEqual(new Set(['wombat'])),
  )
  server.served.delete(`${server.origin}/inbox`)
  expect((await server.take(fixture.host))[0].object).toMatchObject({
    type: 'Create',
    object: { content: '<p>wombat</p>' },
  })
})

describe('Lemmy', () => {
  it('gets a warning and every picture in the text that it shows', async () => {
    const server = await follower('lemmy')
    const images = ['1', '2'].map((digit) => ({ hash: digit.repeat(64), mediaType: 'image/png', alt: `[${digit}]` }))
    await say({ kind: 'post', text: 'Ask @ada, not `@ada`\n:::', warning: 'Slugs', images })
    const [{ object }] = await server.take(fixture.host)
    const { name, source, attachment } = object.object
    expect(name).toBe('Slugs')
    expect(source.content).toBe(
      `:::: spoiler Slugs\nAsk [@ada](${urls().member('ada')}), not \`@ada\`\n:::\n\n![\\[2\\]](${attachment[1].url})\n::::`,
    )
    expect(await fetchObject(`${urls().group}/followers`)).toMatchObject({
      type: 'Collection',
      totalItems: 1,
      items: [],
    })
  })

  it("gets a banned user's removals before the ban, and their undoing again at the next Follow", async () => {
    const [server, { url }] = [await follower('lemmy'), await say({ kind: 'post', text: 'Leeks' })]
    for (const _ of [1, 2])
      await server.bob.send(fixture.inbox, { type: 'Create', object: server.bob.note({ inReplyTo: url }) })
    await server.shapes()
    const ban = { of: 'guest', target: server.bob.id, reason: 'spam' }
    fixture.script.put('ban', banKey('guest', server.bob.id), ban, { kind: 'banned', ...ban })
    expect(await server.shapes()).toEqual(['Announce Delete', 'Announce Delete', 'Announce Block'])
    fixture.script.put('ban', banKey('guest', server.bob.id), undefined, { kind: 'unbanned', ...ban })
    await fixture.judged()
    const undoings = ['Announce Undo Block', 'Announce Undo Delete', 'Announce Undo Delete']
    expect((await server.shapes()).sort()).toEqual(undoings)
    await server.follow(urls().group)
    expect(await server.shapes()).toEqual([...undoings, 'Accept Follow'])
    await server.follow(urls().group)
    expect(await server.shapes()).toEqual(['Accept Follow'])
  })

  it('is not told to remove what its own user has deleted, which the user could then not restore', async () => {
    const [server, { url }] = [await follower('lemmy'), await say({ kind: 'post', text: 'Leeks' })]
    const note = server.bob.note({ inReplyTo: url })
    await server.shapes()
    await server.bob.send(fixture.inbox, { type: 'Create', object: note })
    await server.bob.send(fixture.inbox, { type: 'Delete', object: note.id })
    expect(await server.shapes()).toEqual([])
  })
})

describe("a member's mention", () => {
  it('becomes a link and a tag, and reaches an account that does not follow, with its edits and deletion', async () => {
    const server = await startWatching('gotosocial')
    onTestFinished(server.close)
    const [sam, tess] = [server.account('sam'), server.account('tess')]
    const { id, url } = await say({ kind: 'post', text: `@ada @nobody @${sam.address} @nobody@${server.host} #Leeks` })
    const [{ object }, ...rest] = await server.take(fixture.host)
    expect(object.tag).toEqual([
      { type: 'Mention', href: urls().member('ada'), name: `@ada.garden@${new URL(url).host}` },
      { type: 'Mention', href: sam.id, name: `@${sam.address}` },
      { type: 'Hashtag', href: urls().hashtag('leeks'), name: '#leeks' },
    ])
    expect([object.content.match(/(?<=href=")[^"]+/g), rest]).toEqual([object.tag.map(({ href }) => href), []])
    expect(object.cc).toContain(sam.id)
    await say({ kind: 'edit', post: id, text: `@${tess.address}` })
    expect((await server.take(fixture.host)).map(shapeOf).sort()).toEqual(['Create Note', 'Update Note', 'Update Note'])
    await say({ kind: 'delete', post: id })
    expect((await server.take(fixture.host)).map(shapeOf)).toEqual(['Delete', 'Delete'])
  })

  it('holds up no follower while its server is down, and arrives once that is back', async () => {
    const [server, sam] = [await follower('mastodon'), fixture.guest()]
    const answer = fixture.social.served.get(sam.finger)
    fixture.social.served.set(sam.finger, () => new Response(null, { status: 503 }))
    await say({ kind: 'post', text: `Hello @${sam.address}` })
    expect(await server.shapes()).toEqual(['Announce'])
    fixture.social.served.set(sam.finger, answer)
    await eventually(() =>
      expect(fixture.social.delivered).toMatchObject([{ type: 'Create', object: { tag: [{ href: sam.id }] } }]),
    )
  })

  it('asks no server that the community has blocked', async () => {
    fixture.script.put('blockedDomain', '127.0.0.1', '127.0.0.1')
    const { url } = await say({ kind: 'post', text: `@${fixture.guest().address}` })
    await drained(fixture.host)
    expect([(await fetchObject(url)).tag, fixture.social.fetched]).toEqual([[], []])
  })
})

describe('a member who has moved to another host', () => {
  it('answers guests from there, and is updated there only together with the aliases', async () => {
    const [other, server, { url }] = [
      await fixture.addHost(),
      await follower('gotosocial'),
      await say({ kind: 'post', text: 'Leeks' }),
    ]
    const [old, target] = [urls().member('ada'), other.community.urls.member('ada')]
    await server.follow(other.community.urls.group)
    const note = server.bob.note({ inReplyTo: url })
    await server.bob.send(fixture.inbox, { type: 'Create', object: note })
    const settled = async () => {
      await eventually(() =>
        expect([other.count(), other.posts.read.has(other.community, guestPostId(note.id))]).toEqual([
          fixture.host.count(),
          true,
        ]),
      )
      return server.take(fixture.host, other)
    }
    await settled()
    await say(await identityStatement({ author: fixture.ada.did, actor: target, now: Date.now() }, fixture.ada.key))
    expect(await settled()).toEqual([])
    await say({ kind: 'move', target, aliases: [old] })
    expect(await settled()).toMatchObject([
      { type: 'Update', object: { id: target, alsoKnownAs: [fixture.ada.did, old] } },
    ])
    await say({ kind: 'post', text: 'Thanks', parent: guestPostId(note.id) })
    expect(await settled()).toMatchObject([{ type: 'Create', actor: target }])
  })
})

it('finds a member under a spelling that snac can write, whatever underscores their handle has', async () => {
  for (const handle of ['ada_b', 'ada_']) fixture.script.member(handle)
  const find = async (name) =>
    (await fixture.host.ask(`/.well-known/webfinger?resource=acct:${name}@${new URL(fixture.host.origin).host}`))
      .aliases?.[0]
  expect(
    await Promise.all(['ada_garden', 'ada_b_garden', 'ada__garden', 'garden_governance', 'eve_garden'].map(find)),
  ).toEqual([...['ada', 'ada_b', 'ada_'].map(urls().member), urls().service, undefined])
})
