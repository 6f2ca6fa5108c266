import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { serveOnLoopback } from '../support/loopback.ts'
import { startWorld, type World } from '../support/world.ts'

let world: World
beforeAll(async () => {
  const founders = Object.fromEntries(
    ['alice', 'bob', 'carol', 'dave', 'erin', 'fay', 'gus'].map((handle) => [handle, {}]),
  )
  world = await startWorld({ founders: { ...founders, alice: { admittor: 10 } }, config: { gasPerMember: 10 ** 9 } })
})
afterAll(() => world.stop())

/** Another machine, which knows one host and no node, and holds no tokens. */
async function machine(name: string, more = {}) {
  const env = { FORA_HOME: join(world.dir, name), ...more }
  await world.json(['use', world.did, '--host', world.urls[0]], { env })
  return {
    home: env.FORA_HOME,
    json: (args: string[], stdin?: string) => world.json(args, { env, stdin }),
    fora: (args: string[], stdin?: string) => world.fora(args, { env, stdin }),
  }
}

let proposers = 0
/** Each member may have only a few proposals open. */
async function propose() {
  const handle = ['fay', 'gus', 'erin'][proposers++ % 3]
  return `${(await world.json(['propose', '--title', 'Try', '--as', handle])).proposal}`
}

it('brings back a member who has lost every device, with the recovery phrase alone', async () => {
  const { phrase } = await world.json(['id', 'backup', '--as', 'bob'])
  const fresh = await machine('bob-again')
  const written = phrase
    .toUpperCase()
    .split(' ')
    .map((word, index) => ` ${index + 1}.\u00a0${word} `)
    .join('\r\n')
  expect(await fresh.json(['id', 'restore', 'bob', '--retire-others'], written)).toMatchObject({
    did: world.members.bob.did,
  })
  const proposal = await propose()
  expect((await world.fora(['vote', proposal, 'no', '--as', 'bob'])).stderr).toContain('not one that may vote')
  expect((await fresh.json(['vote', proposal, 'yes'])).tally.yes).toBe(1)
})

it('adds a device by its code, rotates it, and revokes it', async () => {
  const { did } = world.members.carol
  const laptop = await machine('laptop')
  const { code } = await laptop.json(['id', 'create', 'carol', '--link', did, '--device', 'old laptop'])
  const { key: firstKey } = await world.json(['id', 'add-device', code.replace('.', '.\n '), '--as', 'carol'])
  expect((await laptop.fora(['id', 'rotate'])).stderr).toContain('needs your recovery phrase')
  const { key } = await laptop.json(['id', 'rotate'], world.members.carol.secrets.phrase)
  await laptop.json(['vote', await propose(), 'yes'])
  await world.json(['id', 'revoke', 'old laptop', '--compromised', '--as', 'carol'])
  expect((await laptop.fora(['vote', await propose(), 'yes'])).status).toBe(1)
  const { keys } = await laptop.json(['id', 'show'])
  const statusOf = (wanted: string) => keys.find((one) => one.key === wanted).status
  expect([firstKey, key, world.members.carol.device.publicKey].map(statusOf)).toEqual([
    'retired',
    'compromised',
    'current',
  ])
})

it('lets a controller vote for a subject, and change their document', async () => {
  const { did } = world.members.dave
  await world.json(['id', 'edit', '--as', 'dave', '--controller', world.members.alice.did, '--voter', 'none'])
  expect((await world.json(['vote', await propose(), 'yes', '--as', 'alice', '--for', did])).tally.yes).toBe(1)
  expect((await world.fora(['id', 'edit', '--as', 'dave', '--controller', 'self'])).stderr).toContain(
    'not a capabilityInvocation key',
  )
  await world.json([
    'id',
    'edit',
    '--as',
    'alice',
    '--for',
    did,
    '--controller',
    'self',
    '--service',
    'home=https://a.example/?x=1',
    '--service',
    'mail=https://a.example/ns#Inbox=https://b.example/x=1',
  ])
  expect((await world.json(['vote', await propose(), 'yes', '--as', 'dave'])).tally.yes).toBe(1)
  expect((await world.fora(['resolve', `${did}?service=home`])).stdout).toBe('https://a.example/?x=1')
  expect((await world.fora(['resolve', `${did}?service=mail`])).stdout).toBe('https://b.example/x=1')
})

it('writes a phrase over no other file, and leaves no draft of a secret behind', async () => {
  const dir = join(world.dir, 'paper')
  const backup = (as: string) => world.fora(['id', 'backup', '--out', join(dir, 'phrase'), '--as', as])
  expect([(await backup('fay')).status, (await backup('gus')).status]).toEqual([0, 1])
  expect(readFileSync(join(dir, 'phrase'), 'utf8')).toBe(`${world.members.fay.secrets.phrase}\n`)
  mkdirSync(join(dir, 'folder'))
  expect(() => writePrivateFile(join(dir, 'folder'), 'secret')).toThrow('EISDIR')
  expect(readdirSync(dir).sort()).toEqual(['folder', 'phrase'])
})

it('takes a DID or domain as it was pasted, and stores no identity for a wrong one', async () => {
  const own = await machine('pasted')
  const forms = [' did:web:a.example%3A8443:Ann ', 'HTTPS://A.example:8443/Ann/']
  for (const [index, form] of forms.entries()) {
    expect((await own.json(['id', 'create', `w${index}`, '--web', form])).did).toBe('did:web:a.example%3A8443:Ann')
  }
  expect((await own.fora(['id', 'create', 'x', '--link', world.did])).status).toBe(2)
  expect((await own.fora(['id', 'create', 'x', '--device', ' '])).status).toBe(2)
  expect(await own.json(['id', 'list'])).toHaveLength(2)
})

it('finishes a creation that failed half way, with the same secrets', async () => {
  const down = await serveOnLoopback(() => new Response('', { status: 503 }))
  const own = await machine('interrupted')
  const failed = await own.fora(['id', 'create', 'yan', '--registry', world.founding.registry, '--host', down.origin])
  await down.close()
  expect(failed.status).toBe(1)
  const [{ did }] = await own.json(['id', 'list'])
  expect((await own.json(['id', 'create', 'yan'])).did).toBe(did)
  expect((await own.fora(['id', 'create', 'yan'])).stderr).toContain('an identity named yan already')
})

it('admits did:key and did:web members, who then post, write to each other and vote', async () => {
  let document: object
  const site = await serveOnLoopback(() => Response.json(document))
  const own = await machine('others', { FORA_ALLOW_HOSTS: site.host })
  try {
    await own.json(['id', 'create', 'keyed', '--key'])
    document = (await own.json(['id', 'create', 'webbed', '--web', site.host])).document
    for (const handle of ['keyed', 'webbed']) {
      await own.json(['join', '--as', handle])
      await world.json(['admit', handle, '--power', '1'])
      await own.json(['post', `Hello from ${handle}`, '--as', handle])
    }
    const { items } = await own.json(['feed', '--rpc', world.rpc])
    expect(items.map(({ content }) => `${content.author.id.split(':')[1]}: ${content.text}`)).toEqual([
      'web: Hello from webbed',
      'key: Hello from keyed',
    ])
    await own.json(['dm', ' @Webbed ', 'For you alone', '--as', 'keyed'])
    for (const handle of ['keyed', 'webbed'])
      expect((await own.json(['inbox', '--as', handle])).items).toMatchObject([{ text: 'For you alone' }])
    world.chain.advanceTime(15 * 86_400)
    const totalPower = () => world.hosts[0].context.communities.get(world.did).view().summary.totalPower
    await expect.poll(totalPower, { timeout: 30_000 }).toBe(9)
    const proposal = await propose()
    for (const handle of ['keyed', 'webbed'])
      await own.json(['vote', proposal, 'yes', '--as', handle, '--rpc', world.rpc])
    expect((await world.json(['proposals', proposal])).tally.yes).toBe(2)
    expect((await own.fora(['id', 'rotate', '--as', 'keyed'])).stderr).toContain('Fora cannot change it')
  } finally {
    await site.close()
  }
})
