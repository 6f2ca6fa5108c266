import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { readSettings } from '../../../member-client/home/settings.ts'
import { ana, zoe } from '../../../test/support/chain/sandbox-community.ts'
import { startWorld, type World } from '../../../test/support/world.ts'
import { runFora } from '../../program.ts'

let world: World
beforeAll(async () => {
  world = await startWorld({ hosts: 0, founders: { alice: {} } })
})
afterAll(() => world.stop())

/** Types the next answer at each prompt, and Ctrl-D once there are none. */
async function atTerminal(args: string[], answers: string[]) {
  const stdin = Object.assign(new PassThrough(), { isTTY: true })
  let screen = ''
  const stdout = new PassThrough().on('data', (text) => {
    screen += text
    if (/[:\]] $/.test(text)) setImmediate(() => stdin.write(answers.length > 0 ? `${answers.shift()}\r` : '\x04'))
  })
  const io = {
    stdin,
    stdout,
    stderr: stdout,
    env: { FORA_HOME: world.home },
    cwd: world.dir,
    interrupted: () => new Promise<void>(() => {}),
  }
  return { status: await runFora(args, io), screen }
}

const script = () => [
  'Café Müller',
  '',
  'Coffee.',
  'club',
  'forum',
  'Be kind.',
  '',
  world.urls[0],
  '',
  '',
  '',
  'zoe',
  `zoe ${zoe.did}`,
  '',
]

it('founds nothing if the questions are broken off, or the last is not answered with yes', async () => {
  const balance = (await world.json(['account'])).balance
  expect(await atTerminal(['create'], ['Café'])).toMatchObject({
    status: 2,
    screen: expect.stringContaining('Stopped before'),
  })
  expect(await atTerminal(['create'], [...script(), ''])).toMatchObject({
    status: 1,
    screen: expect.stringContaining('Nothing was sent.'),
  })
  expect(await world.fora(['create'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Name a founding file'),
  })
  expect((await world.json(['account'])).balance).toBe(balance)
  expect(readSettings(world.home).community).toBe(world.did)
})

it('keeps the answers in a file, from which a refused founding can be mended', async () => {
  const twice = [...script().slice(0, -1), `alice ${ana.did}`, '']
  const { status, screen } = await atTerminal(['create'], twice)
  expect([status, screen]).toEqual([1, expect.stringContaining('founders.handle: item 3 repeats an earlier one')])
  const file = /run: fora create (\S+)/.exec(screen)?.[1]
  writeFileSync(file, readFileSync(file, 'utf8').replace('alice', 'ali'))
  expect((await world.json(['create', file, '--dry-run'])).founders).toMatchObject([
    { handle: 'ali' },
    { handle: 'zoe' },
    { handle: 'alice' },
  ])
})

it('founds by questions, asking again after an answer that will not do', async () => {
  const { status, screen } = await atTerminal(['create'], [...script(), 'y'])
  expect([status, screen]).toEqual([0, expect.stringContaining('expected one of co-op, forum, got "club"')])
  await world.json(['join', '--rpc', world.rpc])
  expect(await world.json(['resolve'])).toMatchObject({
    profile: { displayName: 'Café Müller', handle: 'cafe_muller', about: 'Coffee.' },
    registry: world.founding.registry,
    parameters: { enrolment: 'open' },
    rules: ['Be kind.'],
    service: [{ serviceEndpoint: world.urls[0] }],
    members: [
      { handle: 'zoe', status: 'invited', votingPower: 0 },
      { handle: 'alice', status: 'active', votingPower: 1 },
    ],
    admittors: [{ member: world.members.alice.did, budget: 10 }],
  })
})

it('founds from a file and the CSV that another community prints, and can go back to that one', async () => {
  writeFileSync(join(world.dir, 'fork.json'), '{ "name": "Fork", "handle": "fork" }')
  writeFileSync(
    join(world.dir, 'members.csv'),
    (await world.fora(['members', '--csv', '--community', world.did])).stdout,
  )
  const { community } = await world.json(['create', 'fork.json', '--members', 'members.csv'])
  expect(await world.json(['members'])).toMatchObject([{ handle: 'alice', status: 'invited' }])
  expect(await world.json(['use', world.did])).toEqual({ community: world.did, name: 'Garden' })
  expect(await world.json(['join', community])).toMatchObject({ community, status: 'joined' })
  expect(readSettings(world.home).community).toBe(community)
})

it('makes an account once, and says what it lacks', async () => {
  const fresh = (command) => world.fora([command, '--rpc', world.rpc], { env: { FORA_HOME: join(world.dir, 'fresh') } })
  expect(await fresh('deploy')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Make one with `fora account`'),
  })
  const first = await fresh('account')
  expect(first.stdout).toMatch(/^wasm1\w+ holds 0 stake on fora-local\. Send it some tokens/)
  expect(await fresh('account')).toEqual({ ...first, stderr: '' })
  expect(await fresh('deploy')).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot pay for gas') })
})
