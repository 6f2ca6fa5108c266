import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { generateMnemonic } from '../../chain-client/transactions/account.ts'
import { gasLimitFor } from '../../chain-client/transactions/fees.ts'
import { submitMessage } from '../../chain-client/transactions/submit.ts'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { nominalGas } from '../../localnet/embedded/transactions.ts'
import { signMessage } from '../../protocol/message.ts'
import { day, hour } from '../../protocol/time.ts'
import { type BareCommunity, foundBareCommunity } from '../../test/support/chain/bare-community.ts'
import { person } from '../../test/support/chain/sandbox-community.ts'
import { startBareHost } from '../../test/support/hosts/bare-host.ts'

const perMessage = gasLimitFor(BigInt(nominalGas))
const patience = { timeout: 30_000 }
/** Noon, so that no test meets midnight by chance. */
const start = Date.UTC(2027, 0, 15, 12)
let local: EmbeddedChain
let time = start

beforeAll(async () => {
  local = await startEmbeddedChain({ blockMs: 100 })
})
afterAll(() => local.stop())

async function found(): Promise<BareCommunity> {
  const community = await foundBareCommunity(local, 3)
  onTestFinished(() => community.chain.close())
  return community
}

async function hostOf({ did }: BareCommunity, settings = {}) {
  const host = await startBareHost(
    did,
    { chains: [local.config], mnemonic: local.mnemonics[1], ...settings },
    { now: () => time },
  )
  onTestFinished(() => host.stop())
  await host.ready()
  const account = await host.jobs.payer.sender(local.config.id)
  return { ...host, account }
}

const lasting = { lifetime: 10 * day }
const newKey = (community, voter) =>
  community.sign(voter, { replace_key: { key: community.voters[voter].key.publicKey } }, lasting)

function joining({ address: contract }: BareCommunity, handle: string) {
  const { did: signer, key } = person(handle)
  return signMessage(
    { to: { chain: local.config.id, contract }, signer, action: { join: { handle } }, now: Date.now(), ...lasting },
    key,
  )
}

describe('a host', () => {
  it('pays for each member up to a budget, which is whole again the next day', async () => {
    const community = await found()
    const host = await hostOf(community, { gasPerMember: 2 * perMessage })
    for (const _ of [1, 2]) await host.submit(await newKey(community, 0))
    const third = await newKey(community, 0)
    const balance = await host.account.balance()
    await expect(host.submit(third)).rejects.toMatchObject({
      status: 429,
      code: 'gas_budget',
      detail: expect.stringContaining('--rpc'),
    })
    expect(await host.account.balance()).toBe(balance)
    await host.submit(await newKey(community, 1))
    time += day * 1000
    await host.submit(third)
    expect(await host.account.balance()).toBeLessThan(balance)
  })

  it('pays up to a budget a day in all, of which newcomers cannot use more than a quarter', async () => {
    const community = await found()
    const host = await hostOf(community, { gasPerDay: 4 * perMessage })
    await host.submit(await joining(community, 'first'))
    await expect(host.submit(await joining(community, 'second'))).rejects.toThrow('in a day for newcomers')
    for (const voter of [0, 1, 2]) await host.submit(await newKey(community, voter))
    await expect(host.submit(await newKey(community, 0))).rejects.toThrow('in a day for everyone')
  })

  it('simulates first: what the contract would refuse, or has already, costs no gas and nobody’s budget', async () => {
    const community = await found()
    const host = await hostOf(community, { gasPerMember: perMessage })
    const genuine = await newKey(community, 0)
    const balance = await host.account.balance()
    const forged = { ...genuine, signature: (await newKey(community, 2)).signature }
    await expect(host.submit(forged)).rejects.toMatchObject({ status: 422, code: 'bad_signature' })
    const stray = await community.sign(0, { vote: { proposal: 7, choice: 'yes' } }, lasting)
    await expect(host.submit(stray)).rejects.toMatchObject({
      code: 'unknown_proposal',
      detail: 'proposal: there is no proposal 7',
    })
    expect(await host.account.balance()).toBe(balance)

    const receipt = await host.submit(genuine)
    const afterPaying = await host.account.balance()
    expect(await host.submit(genuine)).toEqual(receipt)
    expect(await host.account.balance()).toBe(afterPaying)
  })

  it('says when its account runs low, and spends nobody’s budget while it cannot pay', async () => {
    const community = await found()
    const host = await hostOf(community, { mnemonic: await generateMnemonic(), gasPerMember: perMessage })
    const warnings = async () => (await (await fetch(`${host.url}/healthz`)).json()).warnings
    await expect
      .poll(warnings, patience)
      .toEqual([expect.stringContaining(`running low, with 0stake. Send tokens to ${host.account.address}`)])
    expect(host.warnings).toMatchObject([{ address: host.account.address }])

    const message = await newKey(community, 0)
    await expect(host.submit(message)).rejects.toMatchObject({ status: 503, code: 'unfunded' })
    await community.sender.transfer(host.account.address, 1n)
    await expect(host.submit(message)).rejects.toMatchObject({ status: 503, code: 'unfunded' })
    await community.sender.transfer(host.account.address, 10n ** 9n)
    await host.submit(message)
  })

  it('closes due proposals and settles due changes by itself, in the order in which they fell due', async () => {
    const community = await found()
    const [ana, ben, cyd] = community.voters
    const send = async (voter, action) =>
      submitMessage(community.sender, community.address, await community.sign(voter, action, lasting))
    const offices = [ana, ben].flatMap(({ did: member }) => [
      { appoint: { member, office: 'admittor' } },
      { set_budget: { member, budget: 9 } },
    ])
    await community.propose('Officers', [{ set_parameters: { admittorsDecide: { at_least: 1 } } }, ...offices])
    for (const voter of [0, 1]) await send(voter, { vote: { proposal: 1, choice: 'yes' } })
    await send(0, { support: { grant: { member: ana.did, power: 9 } } })
    await Promise.all(Array.from({ length: 9 }, () => send(1, { support: { grant: { member: cyd.did, power: 1 } } })))
    await send(1, {
      propose: { title: 'Remove', actions: [{ dismiss: { member: ana.did, office: 'admittor', forCause: true } }] },
    })
    await send(1, { vote: { proposal: 2, choice: 'yes' } })
    await send(0, { vote: { proposal: 2, choice: 'abstain' } })
    local.advanceTime(3 * hour)

    const hosts = [await hostOf(community), await hostOf(community, { mnemonic: local.mnemonics[2] })]
    for (const host of hosts) {
      await vi.waitFor(() => expect(host.community().view().records.list('queue')).toEqual([]), patience)
      const view = host.community().view()
      expect(view.proposal(2)?.decision?.outcome).toBe('passed')
      expect([ana, cyd].map(({ did }) => view.member(did)?.power)).toEqual([1, 10])
      expect(host.warnings).toEqual([])
    }
  })
})
