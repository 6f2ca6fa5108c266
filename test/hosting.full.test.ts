// One community on three host processes, none of them trusted.

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from 'vitest'
import { readIdentity } from '../member-client/home/identities.ts'
import { readMessages, sendMessage } from '../member-client/social/direct-messages.ts'
import { erasureOf } from '../protocol/objects/erasure.ts'
import { factsOf } from '../protocol/objects/facts.ts'
import { type SignedObject, signObject } from '../protocol/objects/signed-object.ts'
import { bySubject, judgePosts } from '../protocol/objects/standings.ts'
import { startHostProxy } from './support/hosts/host-proxy.ts'
import { indexes, startTrio, type Trio } from './support/hosts/host-trio.ts'
import { keyOf, seededRandom, shuffled } from './support/hosts/scripted-community.ts'

let trio: Trio
beforeAll(async () => {
  trio = await startTrio({}, { logLevel: 'debug' })
})
afterEach(() => trio.heal())
afterAll(() => trio?.stop())

const handles = ['alice', 'bob', 'carol']
const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 200 })
/** Long enough ago that a client expects every host to have it. */
let clock = Date.now() - 3_600_000

function sign(handle: string, statement, fields = {}, signer = trio.world.members[handle].device) {
  const { members, did: community } = trio.world
  return signObject({ author: members[handle].did, community, published: ++clock, statement, ...fields }, signer)
}
const hand = (index: number, { author, activity }: SignedObject) =>
  trio.ask(index, 'outbox', { as: trio.world.community.view().nameOf(author), body: activity })
const texts = (items) => items.map(({ content, status }) => content?.text ?? status)

/** All that a host shows, less the addresses that name the host itself. */
async function picture(index: number) {
  const feed = await trio.list(index, 'feed')
  const threads = await Promise.all(feed.map(({ id }) => trio.list(index, `posts/${id}/thread`)))
  const own = handles.flatMap((as) => ['timeline', 'inbox'].map((path) => trio.list(index, path, as)))
  const shown = { feed, threads, found: await trio.list(index, 'search?q=seed'), own: await Promise.all(own) }
  return JSON.parse(JSON.stringify(shown).replaceAll(trio.urls[index], ''))
}

const everything: SignedObject[] = []

it.each([1, 2])('shows the same community after random orders, partitions and restarts (seed %i)', async (seed) => {
  const { world } = trio
  const random = seededRandom(seed)
  const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)]
  const posts: [string, SignedObject][] = []
  const objects: SignedObject[] = []
  for (let step = 0; step < 70; step++) {
    const handle = pick(handles)
    const [owner, { id: post }] = pick(posts) ?? [handle, {}]
    const text = `seed ${seed} step ${step}`
    const other = world.members[pick(handles)].did
    const choices = [
      [handle, { kind: 'post', text }],
      [handle, { kind: 'post', text, parent: post }],
      [handle, { kind: 'post', text, parent: post }],
      [owner, random() < 0.3 ? { kind: 'delete', post } : { kind: 'edit', post, text }],
      [handle, { kind: 'like', post, undo: random() < 0.3 }],
      [
        handle,
        random() < 0.5
          ? { kind: 'follow', target: other, undo: random() < 0.3 }
          : { kind: 'message', to: [other], envelope: text },
      ],
    ]
    const [author, statement] = step < 4 ? choices[0] : pick(choices)
    objects.push(await sign(author, statement))
    if (statement.kind === 'post') posts.push([author, objects.at(-1)])
  }

  const enforce = (...args: string[]) =>
    world.json([...args, '--as', 'bob', '--account', join(world.home, 'account.txt')])
  const restart = async (index: number) => {
    await trio.kill(index)
    await trio.start(index)
  }
  const events = [
    ...objects.flatMap((object) => (random() < 0.2 ? [object, object] : [object])),
    ...Array.from({ length: 12 }, () => () => trio.cut(pick(indexes), pick(indexes), random() < 0.75)),
    ...Array.from({ length: 2 }, () => () => restart(pick(indexes))),
    () => enforce('ban', '--post', pick(posts)[1].id, '--reason', 'Spam'),
    () => enforce(...(seed === 1 ? ['ban', 'carol', '--reason', 'Spam'] : ['unban', 'carol'])),
  ]
  for (const event of shuffled(events, random)) {
    if (typeof event === 'function') await event()
    else if ((await hand(pick(indexes), event)).http < 300) everything.push(event)
  }
  trio.heal()

  // The rule, applied to all that any host acknowledged, without a host's tables.
  await world.community.refresh()
  const keysOf = (did) => ({ [world.members[world.community.view().nameOf(did)].device.publicKey]: 'current' })
  const facts = factsOf(world.community.view(), keysOf)
  const expected = judgePosts(everything, facts)
    .filter(({ status, post }) => status === 'shown' && post.statement.parent === undefined)
    .sort((a, b) => b.time - a.time)
    .map(({ content }) => content.text)
  expect(expected.length).toBeGreaterThan(3)
  const held = async (index) =>
    (await Promise.all(handles.map((as) => trio.list(index, 'export?version=2', as)))).flat().length
  const dropped = [...bySubject([...new Set(everything)])]
    .flatMap(([subject, about]) => erasureOf(subject, about, facts, false).erased)
    .filter(({ statement }) => statement.kind === 'edit')
  const kept = new Set(everything).size - dropped.length
  await eventually(() => Promise.all(indexes.map(held))).toEqual([kept, kept, kept])
  await eventually(async () => {
    const [first, ...others] = await Promise.all(indexes.map(picture))
    expect(others).toEqual([first, first])
    return texts(first.feed)
  }).toEqual(expected)
  expect(texts((await world.json(['feed', '--limit', '100'])).items)).toEqual(expected)
})

it('keeps all that it acknowledged through kill -9', async () => {
  trio.cut(0, 1)
  trio.cut(0, 2)
  const unsent = await Promise.all(
    Array.from({ length: 90 }, (_, index) => sign(handles[index % 2], { kind: 'post', text: `burst ${index}` })),
  )
  const acknowledged: string[] = []
  const send = async () => {
    for (let post = unsent.shift(); post !== undefined; post = unsent.shift()) {
      const { http } = await hand(0, post)
      expect(http).toBe(201)
      if (acknowledged.push(post.id) === 40) trio.kill(0)
    }
  }
  const ends = await Promise.allSettled(Array.from({ length: 8 }, send))
  expect(ends.map(({ reason }) => reason?.name)).toEqual(ends.map(() => 'TypeError'))
  await trio.processes[0].exited
  await trio.start(0)
  expect(acknowledged.length).toBeGreaterThanOrEqual(40)
  expect((await trio.list(0, 'feed')).map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged))
})

it('shows no forgery by a hostile host, and gets what it withholds by another path', async () => {
  const { world, urls, links } = trio
  const [kept, withheld] = [
    await sign('alice', { kind: 'post', text: 'plot one is true' }),
    await sign('bob', { kind: 'post', text: 'plot two is secret' }),
  ]
  const eve = await world.createMember('eve')
  const forgeries = [
    { ...kept.activity, object: { ...kept.activity.object, content: 'plot altered' } },
    (await sign('alice', { kind: 'post', text: 'plot invented' }, {}, keyOf('host'))).activity,
    (await sign('eve', { kind: 'post', text: 'plot by a stranger' }, { author: eve.did })).activity,
    (await sign('alice', { kind: 'post', text: 'plot from elsewhere' }, { community: `${world.did}x` })).activity,
  ]
  let lies: object[] = forgeries
  let served = 0
  const meddle = async (path, honest) => {
    const answer = await (await honest()).json()
    const passes = (item) => !JSON.stringify(item).includes('secret')
    if (path.endsWith('/fetch')) {
      served++
      return Response.json({
        ...answer,
        objects: answer.objects.map((_, index) => forgeries[(served + index) % forgeries.length]),
      })
    }
    if (!path.endsWith('/search')) return Response.json(answer)
    const items = answer.items.filter(passes)
    return Response.json({ items: [...lies.map((lie) => ({ ...items[0], objects: [lie] })), ...items] })
  }
  const front = await startHostProxy(urls[0])
  onTestFinished(front.close)
  for (const link of [front, links[1][0], links[2][0]]) link.meddle = meddle
  // The hostile host sends nothing on, and host 2 hears only from it.
  for (const link of links[0]) link.cut = true
  trio.cut(1, 2)
  for (const post of [kept, withheld]) for (const index of [0, 1]) await hand(index, post)

  for (const index of [1, 2]) {
    const { outcomes } = await trio.ask(index, 'replication/objects', { body: { objects: forgeries } })
    expect(outcomes.map(({ problem }) => problem?.code)).toEqual([
      'bad_signature',
      'unknown_key',
      'not_member',
      'wrong_community',
    ])
  }
  await eventually(() => trio.processes[2].stderr).toMatch(/"refused":[1-9]/)
  const plots = async (index) => texts((await trio.ask(index, 'search?q=plot')).items)
  expect(await plots(2)).toEqual([])

  const search = () =>
    world.fora(['search', 'plot', '--json', '--host', front.origin, '--host', urls[2], '--host', urls[1]])
  for (const told of [...forgeries.map((lie) => [lie]), []]) {
    lies = told
    const { stdout, stderr } = await search()
    expect(texts(JSON.parse(stdout).items)).toEqual(['plot two is secret', 'plot one is true'])
    expect(stderr).toMatch(new RegExp(`${front.origin} ${told.length > 0 ? 'sent' : 'lacks or withholds 1'}`))
  }

  trio.cut(1, 2, false)
  await eventually(() => Promise.all([plots(1), plots(2)])).toEqual(
    Array(2).fill(['plot two is secret', 'plot one is true']),
  )
})

it("holds no message's text and no member's secret on any disk or in any log", async () => {
  const { world, urls } = trio
  const phone = { env: { FORA_HOME: join(world.dir, 'phone') } }
  const there = ['--community', world.did, '--rpc', world.rpc]
  const { code } = await world.json(
    ['id', 'create', 'bob', '--link', world.members.bob.did, '--device', 'phone', ...there],
    phone,
  )
  await world.json(['id', 'add-device', code, '--as', 'bob'])

  const [secret, open] = ['The shed code is marrow-8841', 'The gate code is public-7730']
  await world.json(['post', open])
  // Handed to one host alone, and read from another.
  const only = async (index: number) => {
    const community = await world.client([urls[index]])
    Object.defineProperty(community.access.hosts, 'urls', { value: [urls[index]] })
    return community
  }
  await sendMessage({ community: await only(0), identity: world.members.alice }, ['bob'], secret)
  const bob = { community: await only(2), identity: world.members.bob }
  await eventually(async () => (await readMessages(bob)).items[0].text).toBe(secret)
  await eventually(async () => (await world.json(['inbox', ...there], phone)).items[0].text).toBe(secret)
  await eventually(async () => (await trio.list(1, 'inbox', 'bob'))[0].object.content).toContain('ECDH-ES+A256KW')

  const stored = await readIdentity(phone.env.FORA_HOME, 'bob', async () => '')
  const secrets = [...Object.values(world.members).map((member) => member.secrets), stored.secrets]
  const keys = secrets
    .flatMap(({ device }) => [device.signing, device.agreement])
    .map((key) => Buffer.from(key, 'base64url'))
  const needles = [secret, ...secrets.flatMap(({ phrase }) => phrase ?? [])]
    .map((text) => Buffer.from(text))
    .concat(keys)
  // In base64, a text reads differently at each of three offsets.
  const spellings = (bytes: Buffer) => [
    bytes,
    bytes.toString('hex'),
    ...[0, 1, 2].flatMap((skip) => ['base64', 'base64url'].map((as) => bytes.subarray(skip, skip + 24).toString(as))),
  ]
  for (const index of indexes) {
    const dir = join(world.dir, `host-${index}`)
    const files = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    const { stdout, stderr } = trio.processes[index]
    const all = Buffer.concat([
      ...files.map((file) => readFileSync(join(file.parentPath, file.name))),
      Buffer.from(stdout + stderr),
    ])
    expect([all.includes(open), stderr.includes('listening')]).toEqual([true, true])
    expect(needles.flatMap(spellings).filter((needle) => all.includes(needle))).toEqual([])
  }
})
