import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import type { LogEntry } from '../../protocol/log.ts'
import { changingBallots } from '../../test/chain/lies.ts'
import { type BareCommunity, entriesOf, foundBareCommunity } from '../../test/support/chain/bare-community.ts'
import { editingPages, hangUp, silence, startNodeProxy } from '../../test/support/chain/node-proxy.ts'
import { connectChain } from '../chain.ts'
import { predictAddress } from '../deployment/addresses.ts'
import { deployContracts } from '../deployment/deploy.ts'
import { openSender } from '../transactions/sender.ts'
import { submitMessage } from '../transactions/submit.ts'
import { discoverChain } from './discover.ts'

let local: EmbeddedChain
let community: BareCommunity
let log: LogEntry[]

beforeAll(async () => {
  local = await startEmbeddedChain({ blockMs: 50 })
  community = await foundBareCommunity(local, 3)
  const [ballot] = await community.ballots(await community.propose('Plant beans'), 1)
  await submitMessage(community.sender, community.address, ballot)
  log = await entriesOf(community.chain, community.address)
  return local.stop
})

async function chainBehind(intercepts, settings = {}) {
  const proxies = await Promise.all(intercepts.map((intercept) => startNodeProxy(local.config.nodes[0], intercept)))
  for (const proxy of proxies) onTestFinished(proxy.close)
  const faults: string[] = []
  const config = { ...local.config, nodes: proxies.map(({ url }) => url), ...settings }
  return { proxies, faults, chain: connectChain(config, { onFault: (_, { code }) => faults.push(code) }) }
}

const editingStatus = (edit) => async (call, forward) => {
  const result = await forward()
  if (call.method === 'status') edit(result)
  return result
}

describe('several nodes', () => {
  it.each([
    ['node_failed', () => hangUp],
    ['rpc_error', () => Promise.reject(new Error('internal error'))],
    ['node_busy', () => Promise.reject(new Error('rate limited'))],
    ['malformed_answer', () => ({ surprise: true })],
    ['wrong_chain', editingStatus((status) => (status.node_info.network = 'other-1'))],
    ['node_behind', editingStatus((status) => (status.sync_info.catching_up = true))],
    ['broken_log', changingBallots],
  ])('go on with the next after %s, and stay with it', async (code, intercept) => {
    const { chain, faults, proxies } = await chainBehind([intercept, undefined])
    expect(await entriesOf(chain, community.address)).toEqual(log)
    const asked = proxies[0].calls.length
    await chain.latest()
    expect([faults, proxies[0].calls.length]).toEqual([[code], asked])
  })

  it('give up on one that does not answer in time', async () => {
    const { chain } = await chainBehind([() => silence], { timeoutMs: 50 })
    await expect(chain.latest()).rejects.toMatchObject({ kind: 'unavailable', code: 'node_timeout' })
  })

  it('leave one that is stuck at a block', async () => {
    const stuck = editingStatus((status) => (status.sync_info.latest_block_height = '2'))
    const { chain, faults } = await chainBehind([stuck, undefined], { timeoutMs: 500 })
    await vi.waitFor(async () => expect((await chain.latest()).height).toBeGreaterThan(2), 30_000)
    expect(faults).toContain('node_stalled')
  })

  it('tell an outage from a contract that does not exist', async () => {
    const missing = predictAddress('00'.repeat(32), community.sender.address, Uint8Array.of(1))
    const { chain, proxies } = await chainBehind([undefined, () => hangUp])
    await expect(entriesOf(chain, missing)).rejects.toMatchObject({ kind: 'notFound' })
    proxies[0].intercept = () => hangUp
    await expect(entriesOf(chain, missing)).rejects.toMatchObject({ kind: 'unavailable' })
  })

  it('finish on one node a log that was begun on another', async () => {
    const firstPageOnly = editingPages((page, { after }) =>
      after === 0 ? { ...page, entries: page.entries.slice(0, 4) } : Promise.reject(new Error('gone')),
    )
    const { chain } = await chainBehind([firstPageOnly, undefined])
    expect(await entriesOf(chain, community.address)).toEqual(log)
  })

  it('keep the secret in an address out of errors', async () => {
    const { proxies } = await chainBehind([() => hangUp])
    const nodes = [`${proxies[0].url.replace('//', '//user:hunter2@')}/hunter2`]
    const { message } = await connectChain({ ...local.config, nodes })
      .latest()
      .catch((error) => error)
    expect([message.includes(proxies[0].url), message.includes('hunter2')]).toEqual([true, false])
  })

  it('serve a chain that has changed its id, under the id in its DIDs', async () => {
    const { chain } = await chainBehind([undefined], { id: 'former-1', currentId: local.config.id })
    expect(await entriesOf(chain, community.address)).toEqual(log)
    const sender = await openSender(chain, local.mnemonics[0])
    await expect(deployContracts(sender)).rejects.toMatchObject({ code: 'former_chain_id' })
  })
})

it("learns a chain's settings from a node", async () => {
  expect(await discoverChain(local.config.nodes[0])).toEqual(local.config)
  await expect(discoverChain('localhost:26657')).rejects.toMatchObject({ code: 'invalid_chain' })
})
