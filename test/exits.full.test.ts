import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { signObject } from '../protocol/objects/signed-object.ts'
import { startScriptedPeer } from './support/fediverse/scripted-peer.ts'
import { startHostProxy } from './support/hosts/host-proxy.ts'
import { quietPort } from './support/ports.ts'
import { startWorld, type WorldOptions } from './support/world.ts'

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 200 })
const texts = ({ items }) => items.map(({ content, text }) => content?.text ?? text)
const get = async (url: string) => (await fetch(url, { headers: { accept: 'application/activity+json' } })).json()

async function open(options: WorldOptions) {
  const world = await startWorld(options)
  onTestFinished(world.stop)
  writeFileSync(join(world.dir, 'leeks.png'), Buffer.from('89504e470d0a1a0a01', 'hex'))
  return world
}

it.each(['embedded', 'wasmd'])(
  'lets the community leave its only seed host, which refuses ballots (%s)',
  async (chain) => {
    const world = await open({ chain, hosts: 0, seeds: 1 })
    const [seed, second, third] = world.urls
    const port = await quietPort()
    const front = await startHostProxy(`http://127.0.0.1:${port}`, Number(new URL(seed).port))
    onTestFinished(front.close)
    const hostile = await world.spawnHost(0, { port, origin: seed })
    const { id } = await world.json(['post', 'Before', '--image', 'leeks.png', '--alt', 'A leek'])
    await world.json(['reply', id, 'An answer', '--as', 'bob'])
    await world.json(['dm', 'carol', 'Kept for you'])
    const members = await world.json(['members'])

    // Strangers start hosts with no more than the DID, and find each other through the seed.
    await Promise.all([world.spawnHost(1), world.spawnHost(2)])
    const [{ hash }] = (await world.json(['feed'])).items[0].content.images
    for (const host of [second, third])
      await eventually(async () => (await fetch(`${host}/api/v1/images/${hash}`)).status).toBe(200)
    const peersOf = async (host) => (await get(`${host}/api/v1/communities/${world.did}/replication/peers`)).peers
    await eventually(() => peersOf(second)).toContain(third)

    front.meddle = async (path, honest) =>
      path.endsWith('/messages') ? Response.json({ code: 'no', detail: 'Not on my host.' }, { status: 403 }) : honest()
    const propose = ['propose', '--title', 'Leave', '--seed-host', second, '--seed-host', third]
    expect((await world.fora(propose)).stderr).toContain('Not on my host.')
    const both = ['--host', seed, '--host', second]
    const { proposal } = await world.json([...propose, ...both])
    await world.json(['vote', `${proposal}`, 'yes', ...both])
    // Or it takes a ballot and drops it.
    front.meddle = async (path, honest) =>
      path.endsWith('/messages') ? Response.json({ height: 1, seq: 1 }) : honest()
    expect((await world.fora(['vote', `${proposal}`, 'yes', '--as', 'bob'])).status).toBe(1)
    const direct = ['--account', join(world.home, 'account.txt')]
    let { outcome } = await world.json(['vote', `${proposal}`, 'yes', '--as', 'bob', ...direct])
    if (outcome === 'open') ({ outcome } = await world.json(['vote', `${proposal}`, 'yes', '--as', 'carol', ...direct]))
    expect(outcome).toBe('passed')

    // Direct messages go only to listed hosts, so the old one hands them over once it has read the decision.
    const inbox = async () => texts(await world.json(['inbox', '--as', 'carol', '--host', second, '--host', third]))
    front.meddle = async (path, honest) => (path.endsWith('/inbox') ? new Response(null, { status: 503 }) : honest())
    await eventually(inbox).toEqual(['Kept for you'])
    await hostile.stop('SIGKILL')
    await front.close()
    // From here on no command names a host.
    const posted = await world.fora(['post', 'After', '--as', 'carol', '--json'])
    expect(posted.stderr).not.toContain(seed)
    const after = JSON.parse(posted.stdout)
    expect([second, third]).toEqual(expect.arrayContaining(after.hosts))
    expect(texts(await world.json(['feed']))).toEqual(['After', 'Before'])
    expect((await world.json(['thread', id])).replies).toMatchObject([{ content: { text: 'An answer' } }])
    expect(texts(await world.json(['inbox', '--as', 'carol']))).toEqual(['Kept for you'])
    expect(await world.json(['members'])).toEqual(members)
    expect((await world.json(['propose', '--title', 'Business as usual'])).proposal).toBe(proposal + 1)
    for (const host of [second, third]) {
      await eventually(async () => (await get(`${host}/c/garden`)).alsoKnownAs).toContain(world.did)
    }
  },
)

it('lets a member change host and then community, with DID, followers, follows and posts', async () => {
  const world = await open({ hosts: 2 })
  const { alice, carol } = world.members
  const [first, second, third] = world.urls
  const peer = await startScriptedPeer()
  onTestFinished(peer.close)
  const [fan, gus] = [peer.account('fan'), peer.account('gus')]
  const heard = (type) => peer.delivered.filter((activity) => activity.type === type)
  const [atFirst, atSecond, atThird] = [`${first}/c/garden`, `${second}/c/garden`, `${third}/c/orchard`].map(
    (group) => `${group}/members/alice`,
  )
  await fan.send(`${atFirst}/inbox`, { type: 'Follow', object: atFirst })
  await world.json(['follow', gus.id])
  await world.json(['follow', 'carol'])
  await world.json(['profile', '--name', 'Alice A'])
  const { id } = await world.json(['post', 'Draft', '--image', 'leeks.png', '--alt', 'A leek'])
  await world.json(['edit', id, 'Leeks'])
  await world.json(['reply', id, 'And onions'])
  await world.json(['delete', (await world.json(['post', 'Regretted'])).id])

  expect((await world.json(['move', second])).actor).toBe(atSecond)
  await eventually(() => heard('Move')).toMatchObject([{ object: atFirst, target: atSecond }])
  await eventually(() => heard('Follow').map(({ actor }) => actor)).toEqual([atFirst, atSecond])
  expect((await get(atSecond)).alsoKnownAs).toEqual([alice.did, atFirst])
  await fan.send(`${atSecond}/inbox`, { type: 'Follow', object: atSecond })

  // A ban does not hold her back.
  await world.json(['ban', 'alice', '--reason', 'Spite', '--as', 'bob'])
  const { file } = await world.json(['export'])
  const profile = { name: 'Orchard', handle: 'orchard', summary: '' }
  const orchard = await world.founding.found({ ...world.charter, profile, seedHosts: [third] }, [
    [alice, {}],
    [carol, {}],
  ])
  await world.startHost(2, { communities: [orchard.did] })
  expect((await world.fora(['move', second, '--to', orchard.did])).stderr).toContain('does not serve')
  await world.json(['move', third, '--to', orchard.did])
  await eventually(() => heard('Move').map(({ object, target }) => `${object} ${target}`)).toContain(
    `${atSecond} ${atThird}`,
  )
  await eventually(() => heard('Follow').at(-1).actor).toBe(atThird)
  expect(await world.json(['profile'])).toMatchObject({ did: alice.did, profile: { name: 'Alice A' } })
  expect((await world.json(['profile'])).follows.sort()).toEqual([carol.did, gus.id])

  expect(await world.json(['import', file])).toMatchObject({ stored: 2, refused: [] })
  expect(await world.json(['import', file])).toMatchObject({ stored: 0, refused: [] })
  const [carried, ...rest] = (await world.json(['feed'])).items
  expect([carried.content.text, carried.replies, rest]).toEqual(['Leeks', 1, []])
  expect((await fetch(`${third}/api/v1/images/${carried.content.images[0].hash}`)).status).toBe(200)
})

it('hides what a stolen key signed, until its owner vouches for what is really theirs', async () => {
  const world = await open({})
  const { did: author, device: stolen } = world.members.alice
  const { id } = await world.json(['post', 'Mine'])
  await world.json(['reply', id, 'An answer', '--as', 'bob'])
  await world.json(['dm', 'bob', 'From before'])
  const theft = await signObject(
    { author, community: world.did, published: 1e12, statement: { kind: 'post', text: 'Backdated' } },
    stolen,
  )
  const { posts } = world.hosts[0].jobs
  await posts.intake.receive(world.hosts[0].context.communities.get(world.did), [theft.activity], {
    via: 'push',
    sender: '',
  })
  expect(texts(await world.json(['feed']))).toEqual(['Mine', 'Backdated'])

  await world.json(['id', 'rotate', '--compromised'])
  expect([await world.json(['feed']), await world.json(['inbox', '--as', 'bob'])].map(texts)).toEqual([[], []])
  await eventually(async () => (await world.fora(['sign-again'])).stdout).toMatch(
    /Backdated\n.*Mine\n.*message +to bob/,
  )
  expect(await world.json(['sign-again', '--all', '--except', theft.id.slice(0, 18)])).toMatchObject({ stored: 2 })
  await eventually(async () => (await world.json(['feed'])).items).toMatchObject([{ id, replies: 1 }])
  for (const as of ['alice', 'bob']) expect(texts(await world.json(['inbox', '--as', as]))).toEqual(['From before'])
})
