import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { ForaProcess } from '../support/run-fora.ts'
import { startWorld } from '../support/world.ts'

const patiently = { timeout: 120_000, interval: 200 }

it('takes a member from one chain of `fora localnet --ibc` to a vote on the other, by commands alone', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'fora-ibc-'))
  onTestFinished(() => rmSync(dir, { recursive: true }))
  const localnet = new ForaProcess(['localnet', '--ibc', '--dir', dir, '--json'], { env: { FORA_HOME: dir } })
  onTestFinished(() => localnet.stop())
  const [b, a] = (await localnet.ready()).chains
  const { chains } = readSettings(dir)
  expect(chains.map(({ id }) => id)).toEqual(['fora-b', 'fora-a'])

  const { mnemonics } = JSON.parse(readFileSync(join(dir, b.id, 'wasmd.json'), 'utf8'))
  const chain = { config: chains[0], mnemonics, stop: async () => {} }
  const parameters = { enrolment: 'open', verifyOnChain: true }
  const world = await startWorld({ chain, founders: { alice: { power: 10 } }, parameters, config: { chains } })
  onTestFinished(world.stop)
  updateSettings(world.home, { chains, hosts: [world.urls[0]] })
  const pass = async (...args) => world.json(['vote', `${(await world.json(args)).proposal}`, 'yes'])

  const paying = ['--chain-file', a.chainFile, '--account', a.accounts[3]]
  const { registry } = await world.json(['deploy', ...paying])
  await world.json(['id', 'create', 'dora', '--registry', registry, ...paying])
  const channel = await vi.waitUntil(() => /channel approve (channel-\d+)/.exec(localnet.stderr)?.[1], patiently)
  expect(await world.json(['channel', 'check', channel])).toMatchObject({ registry })
  await pass('channel', 'approve', channel)

  await world.json(['--as', 'dora', 'join'])
  await pass('propose', '--title', 'A vote for Dora', '--power', 'dora=1', '--yes')
  const keysOfDora = async () => (await world.json(['channel', 'list']))[0].members[0].keys
  const before = await keysOfDora()
  await world.json(['--as', 'dora', 'id', 'rotate'])
  await vi.waitFor(async () => expect(await keysOfDora()).not.toEqual(before), patiently)
  const { proposal } = await world.json(['--as', 'dora', 'propose', '--title', 'Plant beans', '--yes'])
  await world.json(['--as', 'dora', 'vote', `${proposal}`, 'yes'])
  await world.json(['--as', 'dora', 'post', 'Hello from the other chain'])

  const { members } = await world.json(['channel', 'send', 'dora', '--account', a.accounts[3]])
  const document = JSON.parse((await world.fora(['resolve'])).stdout)
  expect(document.channels).toEqual([{ registry, channel, maxKeyAge: 86_400 }])
  expect(members).toEqual([expect.stringContaining(registry)])
  await pass('channel', 'revoke', channel)
  expect(await world.json(['channel', 'list'])).toEqual([])
  expect(await localnet.stop('SIGINT')).toBe(0)
})
