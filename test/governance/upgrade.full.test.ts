// A community on the first release's code, on wasmd and under proofs, upgrades by vote and goes on.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { storeCode } from '../../chain-client/deployment/code.ts'
import { deployContracts } from '../../chain-client/deployment/deploy.ts'
import { relayedKeys } from '../../chain-client/ibc/keys.ts'
import { checksums } from '../../contracts-abi/checksums.ts'
import { Founding, type LocalMember } from '../../localnet/founding.ts'
import { Relayer } from '../../localnet/ibc/relayer.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { firstRelease, releaseThatRunsAway } from '../support/chain/releases.ts'
import { startWorld, type World } from '../support/world.ts'

const patiently = { timeout: 120_000, interval: 200 }
const [votingPeriod, delay] = [45, 46]

let home: WasmdChain
let abroad: WasmdChain
let world: World
let foreign: Founding
let relayer: Relayer
/** Her DID is on the other chain. */
let ada: LocalMember
let channel: { atRegistry: string; atCommunity: string }

const view = () => world.community.view()
const yes = (member, proposal) => world.community.send(member, { vote: { proposal, choice: 'yes' } })

async function sendKeys() {
  const { contract } = parseContractDid(world.did)
  const arrived = async () => (await relayedKeys(world.founding.sender.chain, contract, [ada.did]))[0]?.asOf.time
  const before = await arrived()
  const ids = [ada.did.split(':').at(-1)]
  await foreign.sender.execute(parseContractDid(foreign.registry).contract, {
    send_keys: { channel: channel.atRegistry, ids },
  })
  await vi.waitUntil(() => relayer.relay().then(async () => (await arrived()) !== before), patiently)
}

beforeAll(async () => {
  ;[home, abroad] = await Promise.all(['fora-local', 'fora-local-abroad'].map((chainId) => startWasmd({ chainId })))
  const founders = { alice: { admittor: 10, power: 2 }, bob: { enforcer: true, power: 2 }, carol: {} }
  world = await startWorld({
    chain: home,
    version: 1,
    founders,
    parameters: { votingPeriod, delay, enrolment: 'open' },
  })
  foreign = await Founding.on(abroad, { readCode: firstRelease })
  relayer = await Relayer.connect(abroad, home)
  channel = await relayer.openChannel(...[foreign.registry, world.did].map((did) => parseContractDid(did).contract))
  await world.pass([{ approve_channel: { registry: foreign.registry, channel: channel.atCommunity, maxKeyAge: 3600 } }])
  ada = await foreign.createMember('ada')
  await sendKeys()
  await world.community.send(ada, { join: { handle: 'ada' } })
  await world.pass([{ set_power: { member: ada.did, power: 1 } }])
})

afterAll(async () => {
  foreign?.close()
  await world?.stop()
  await Promise.all([home?.stop(), abroad?.stop()])
})

it('keeps every height, receipt, ban, pending change, open proposal and channel', async () => {
  const { alice, bob, carol } = world.members
  const { contract } = parseContractDid(world.did)
  await world.json(['verify', '--export', '1', '--out', 'before.json'])
  await world.json(['ban', 'carol', '--reason', 'Spam', '--as', 'bob'])
  await world.json(['grant', 'bob', '1'])
  const { proposal: open } = await world.json(['propose', '--title', 'Gates', '--add-rule', 'Shut the gate.', '--yes'])
  await yes(alice, open)
  const heights = [...new Set(world.community.entries.map(({ height }) => height))]
  const documents = (host: string) =>
    Promise.all(
      heights.map(async (height) => (await fetch(`${host}/1.0/identifiers/${world.did}?versionId=${height}`)).text()),
    )
  await world.settled()
  const before = await documents(world.urls[0])
  expect(before.map((text) => JSON.parse(text).id)).toEqual(heights.map(() => world.did))

  const { proposal } = await world.json(['upgrade', '--yes'])
  for (const member of [alice, bob]) await yes(member, proposal)
  expect([view().summary.version, view().pendingChanges().length]).toEqual([2, 2])

  for (const member of [ada, carol]) await yes(member, open)
  expect(view().settings.rules).toEqual(['Be kind.', 'Shut the gate.'])
  await vi.waitUntil(() => world.community.refresh().then(() => view().pendingChanges().length === 0), patiently)
  expect([bob, carol].map(({ did }) => view().member(did))).toMatchObject([
    { power: 3 },
    { power: 0, status: 'banned' },
  ])

  await world.startHost(1)
  await world.settled()
  for (const host of world.urls.slice(0, 2)) expect(await documents(host)).toEqual(before)
  expect(await world.json(['verify', '--receipt', 'before.json'])).toMatchObject({ proposal: 1, outcome: 'passed' })
  expect(await world.json(['verify'])).toMatchObject({
    trust: 'proved',
    contract: {
      checksum: checksums.community,
      foundingChecksum: createHash('sha256').update(firstRelease('community')).digest('hex'),
    },
    recount: { decisions: 4, keysUnchecked: 1, faults: [] },
  })
  expect((await deployContracts(world.founding.sender)).registry, 'members keep their registry').toBe(
    view().summary.registry,
  )
  expect(await world.founding.sender.chain.query(contract, { total_weight: {} })).toEqual({ weight: 6 })
})

it('lets a member whose channel has died vote to revoke it, and on nothing else', async () => {
  const { alice, bob } = world.members
  await world.pass([{ approve_channel: { registry: foreign.registry, channel: channel.atCommunity, maxKeyAge: 10 } }])
  await expect(world.community.send(ada, { propose: { title: 'Anything' } })).rejects.toMatchObject({
    code: 'stale_keys',
  })
  const actions = [{ revoke_channel: { registry: foreign.registry } }]
  const { proposal } = await world.community.send(ada, { propose: { title: 'Let us back in', actions } })
  for (const member of [ada, alice, bob]) await yes(member, proposal)
  expect((await world.community.send(ada, { propose: { title: 'Anything' } })).proposal).toBe(proposal + 1)
})

it('fails a migration that runs out of gas, and goes on', async () => {
  const migrate = await storeCode(world.founding.sender, await releaseThatRunsAway())
  const { id } = await world.pass([{ edit_rules: { add: ['Never seen.'], drop: [] } }, { migrate }])
  await vi.waitUntil(() => world.community.refresh().then(() => view().proposal(id).decision.enactment), patiently)
  expect(view().proposal(id).decision.enactment).toMatchObject({
    outcome: 'failed',
    reason: expect.stringContaining('gas'),
  })
  expect([view().settings.rules, (await world.pass()).decision.outcome]).toEqual([
    ['Be kind.', 'Shut the gate.'],
    'passed',
  ])
})

it('verifies a receipt that the first release wrote', async () => {
  const file = new URL('../fixtures/receipt-1.json', import.meta.url).pathname
  const [{ header, commit }] = JSON.parse(readFileSync(file, 'utf8')).proof.headers
  const { community } = JSON.parse(readFileSync(file, 'utf8'))
  const checkpoint = `${header.height}:${commit.block_id.hash}`
  expect(await world.json(['verify', community, '--receipt', file, '--checkpoint', checkpoint])).toMatchObject({
    outcome: 'passed',
    title: 'Shut the gate',
  })
})
