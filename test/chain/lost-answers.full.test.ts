// Whatever is lost after a send, a member is told only what is known, and asking again counts once.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigResponse } from 'cosmjs-types/cosmos/base/node/v1beta1/query'
import { afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { connectChain } from '../../chain-client/chain.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import { submitMessage } from '../../chain-client/transactions/submit.ts'
import { transactionHash } from '../../chain-client/transactions/transactions.ts'
import { signFor } from '../../member-client/access.ts'
import { answering, hangUp, type NodeProxy, startNodeProxy, tooManyRequests } from '../support/chain/node-proxy.ts'
import { ForaProcess } from '../support/run-fora.ts'
import { startWorld, type World } from '../support/world.ts'

let world: World
let node: NodeProxy

const behindProxy = () => ({ chains: [{ ...world.chain.config, nodes: [node.url] }] })
const isBroadcast = ({ method }) => method === 'broadcast_tx_sync'
const lastHash = () => transactionHash(Buffer.from(node.calls.findLast(isBroadcast)?.params.tx, 'base64'))
const proposing = (title: string, ...flags: string[]) => ['propose', '--title', title, '--yes', ...flags]
const [throughHost, throughNode] = [() => ['--host', world.urls[0]], () => ['--rpc', node.url]]
/** A member may have only a few proposals open, so each test has its own. */
const names = [...'abcdefghijkl'].map((letter) => `member_${letter}`)
let turn = 0
const as = () => ['--as', names[turn]]

async function timesOpened(title: string) {
  await world.community.refresh()
  return world.community
    .view()
    .proposals()
    .filter((proposal) => proposal.title === title).length
}

/** The transaction reaches the chain, and then the node answers nothing but this. */
function failAfterBroadcast(fail: () => unknown, forMs = Number.POSITIVE_INFINITY) {
  let since: number | undefined
  node.intercept = async (call, forward) => {
    if (since !== undefined) return performance.now() - since < forMs ? fail() : forward()
    const answer = await forward()
    if (isBroadcast(call)) since = performance.now()
    return answer
  }
}

beforeAll(async () => {
  world = await startWorld({ hosts: 0, seeds: 1, founders: Object.fromEntries(names.map((name) => [name, {}])) })
  node = await startNodeProxy(world.rpc)
  await world.startHost(0, behindProxy())
  return () => Promise.all([world.stop(), node.close()])
})

const restart = () => world.hosts[0].stop().then(() => world.startHost(0, behindProxy()))

afterEach(async () => {
  Object.assign(node, { intercept: undefined, calls: [] })
  // It may have been told to rest.
  await restart()
  turn++
})

describe('a proposal', () => {
  it.each([
    ['a host', throughHost],
    ['a node', throughNode],
  ])('through %s is reported as opened, though the node says 429 for a while just after', async (way, flags) => {
    failAfterBroadcast(() => tooManyRequests('1'), 1500)
    const { proposal } = await world.json(proposing(way, ...as(), ...flags()))
    expect([proposal, await timesOpened(way)]).toEqual([world.community.view().summary.proposals, 1])
  })

  it('is named by its hash when its fate cannot be read, and asking again opens no second', async () => {
    failAfterBroadcast(() => tooManyRequests('600'))
    const { status, stderr } = await world.fora(proposing('Unread', ...as(), ...throughNode()))
    expect([status, stderr]).toEqual([1, expect.stringContaining(`It was sent as transaction ${lastHash()}`)])
    expect(stderr).toContain('Asking again is safe')
    node.intercept = undefined
    await restart()
    const { proposal } = await world.json(proposing('Unread', ...as()))
    expect([await timesOpened('Unread'), world.community.view().proposal(proposal)?.title]).toEqual([1, 'Unread'])
    // Once it is answered, the same words are a new proposal.
    await world.json(proposing('Unread', ...as()))
    expect(await timesOpened('Unread')).toBe(2)
  })

  it('is opened once when the command is killed after the send, and run again', async () => {
    failAfterBroadcast(() => hangUp)
    const args = proposing('Killed', ...as(), ...throughNode())
    const command = new ForaProcess(args, { env: { FORA_HOME: world.home } })
    await vi.waitUntil(async () => (await timesOpened('Killed')) === 1, 50_000)
    await command.stop('SIGKILL')
    node.intercept = undefined
    await world.json(args)
    expect(await timesOpened('Killed')).toBe(1)
  })

  it('keeps its hash through a restart of the host, which says what it knows each time', async () => {
    const { did, voter } = world.members[names[turn]]
    const message = await signFor(world.community.access, world.did, did, voter, { propose: { title: 'Restarted' } })
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(message) }
    const send = async () => (await fetch(`${world.urls[0]}/api/v1/contracts/${world.did}/messages`, request)).json()
    failAfterBroadcast(() => tooManyRequests('600'))
    const unknown = { code: 'unconfirmed', detail: expect.stringContaining('transaction') }
    expect(await send()).toMatchObject(unknown)
    await restart()
    expect(await send()).toMatchObject({ ...unknown, detail: expect.stringContaining(lastHash()) })
    node.intercept = undefined
    await restart()
    expect(await send()).toMatchObject({ transaction: lastHash(), proposal: expect.any(Number) })
    expect(await timesOpened('Restarted')).toBe(1)
  })

  it('is sent under another hash where a node has dropped it and calls the old one known', async () => {
    let dropped: string | undefined
    node.intercept = (call, forward) => {
      if (!isBroadcast(call)) return forward()
      dropped ??= call.params.tx
      return call.params.tx === dropped ? Promise.reject(new Error('tx already exists in cache')) : forward()
    }
    await world.json(proposing('Dropped', ...as(), ...throughNode()))
    expect([await timesOpened('Dropped'), node.calls.findLast(isBroadcast)?.params.tx === dropped]).toEqual([1, false])
  })

  it('waits for room in a full mempool', async () => {
    const full = 'mempool is full: number of txs 5000 (max: 5000), total txs bytes 9 (max: 99)'
    node.intercept = (call, forward) =>
      isBroadcast(call) && node.calls.filter(isBroadcast).length === 1 ? Promise.reject(new Error(full)) : forward()
    await world.json(proposing('Full', ...as(), ...throughHost()))
    expect(await timesOpened('Full')).toBe(1)
  })
})

it('founds one community when the answer to the founding is lost, and the command is run again', async () => {
  const members = [{ did: world.members[names[0]].did, handle: 'ada' }]
  writeFileSync(join(world.dir, 'once.json'), JSON.stringify({ name: 'Once', handle: 'once', members }))
  const create = () => world.fora(['create', 'once.json', '--yes', '--json', ...throughNode()])
  onTestFinished(async () => void (await world.json(['use', world.did])))
  failAfterBroadcast(() => tooManyRequests('600'))
  expect(JSON.parse((await create()).stdout).error.code).toBe('unconfirmed')
  node.intercept = undefined
  const { community } = JSON.parse((await create()).stdout)
  expect([community, node.calls.filter(isBroadcast).length]).toEqual([expect.stringMatching(/^did:fora:/), 1])
})

it('reports an identity whose creation went unanswered as made, when the command is run again', async () => {
  const create = () => world.fora(['id', 'create', 'late', ...throughNode()])
  failAfterBroadcast(() => tooManyRequests('600'))
  expect((await create()).stderr).toContain(`transaction ${lastHash()}`)
  node.intercept = undefined
  expect([(await create()).stdout, node.calls.filter(isBroadcast).length]).toEqual([
    expect.stringMatching(/^late is did:/),
    1,
  ])
  expect((await create()).status).toBe(1)
})

it('pays in a token that the account holds, wherever a node lists it', async () => {
  const [bare, path] = [join(world.dir, 'bare'), '/cosmos.base.node.v1beta1.Service/Config']
  mkdirSync(bare)
  for (const minimumGasPrice of ['0.010000000000000000ibc/27A6,0.025stake', '1aother,0.025000000000000000stake']) {
    node.intercept = answering(path, ConfigResponse.encode(ConfigResponse.fromPartial({ minimumGasPrice })).finish())
    const flags = [...throughNode(), '--account', join(world.home, 'account.txt')]
    expect(await world.json(['account', ...flags], { env: { FORA_HOME: bare } })).toMatchObject({ denom: 'stake' })
    await world.json(proposing(minimumGasPrice, ...as(), ...flags))
  }
})

it("sends many communities' messages in one transaction, and one that fails there sinks no other", async () => {
  const member = world.members[names[turn]]
  const others = []
  for (const handle of ['one', 'two', 'three']) {
    others.push(
      await world.founding.found({ ...world.charter, profile: { name: handle, handle, summary: '' } }, [[member, {}]]),
    )
  }
  const sender = await openSender(connectChain(behindProxy().chains[0]), world.chain.mnemonics[7])
  const propose = async ({ did, access }) =>
    submitMessage(
      sender,
      did.split(':')[3],
      await signFor(access, did, member.did, member.voter, { propose: { title: 'Shared' } }),
    )
  // While the first transaction is held up, the others gather behind it.
  const queued = vi.spyOn(sender, 'land')
  node.intercept = async (call, forward) => {
    if (isBroadcast(call) && node.calls.filter(isBroadcast).length === 1)
      await vi.waitUntil(() => queued.mock.calls.length === 5, 9000)
    return forward()
  }
  const first = sender.transfer(sender.address, 1n)
  await vi.waitUntil(() => node.calls.some(isBroadcast))
  const failing = sender.land(sender.execution(world.did.split(':')[3], { enact: { proposal: 1 } }), 300_000, {
    shared: true,
  })
  const receipts = await Promise.all(others.map(propose))
  await Promise.all([first, failing])
  expect(receipts.map(({ proposal }) => proposal)).toEqual([1, 1, 1])
  // The transfer, the shared one that failed, and one each for a second try.
  expect(node.calls.filter(isBroadcast)).toHaveLength(5)
})
