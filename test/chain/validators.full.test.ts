import { MsgDelegate } from 'cosmjs-types/cosmos/staking/v1beta1/tx'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { connectChain } from '../../chain-client/chain.ts'
import { parseCheckpoint } from '../../chain-client/config/checkpoint.ts'
import { fetchHeader } from '../../chain-client/proofs/fetch-block.ts'
import { checkReceipt } from '../../chain-client/proofs/receipt.ts'
import { recentCheckpoint } from '../../chain-client/recent-checkpoint.ts'
import { pack } from '../../chain-client/transactions/sender.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { type BareCommunity, entriesOf, foundBareCommunity } from '../support/chain/bare-community.ts'
import { startNodeProxy } from '../support/chain/node-proxy.ts'
import { type FedifyPeer, startFedifyPeer } from '../support/fediverse/fedify-peer.ts'
import { type BareHost, startBareHost } from '../support/hosts/bare-host.ts'
import { absent, editingSignatures } from './lies.ts'

let local: WasmdChain
let community: BareCommunity
let follower: FedifyPeer
let host: BareHost

beforeAll(async () => {
  local = await startWasmd({ validators: 4, blockMs: 400 })
  community = await foundBareCommunity(local)
  follower = await startFedifyPeer()
  const settings = { chains: [local.config], mnemonic: local.mnemonics[1], allowHosts: [follower.host] }
  host = await startBareHost(community.did, settings)
  await host.ready()
  await follower.follow(host.community().urls.group)
})

afterAll(async () => {
  await host?.stop()
  await Promise.all([follower?.close(), local?.stop()])
})

/** Passes a proposal through the host, and checks the receipt that the follower's copy of the decision links to. */
async function decide(title: string) {
  const { proposal } = await host.submit(await community.sign(0, { propose: { title } }))
  await Promise.all((await community.ballots(proposal, 3)).map(host.submit))
  const id = host.community().urls.decision(proposal)
  const { json } = await follower.waitFor((activity) => activity.object?.object?.id === id, 60_000)
  const receipt = await (await fetch(json.object.object.receipt)).json()
  return checkReceipt(receipt, { checkpoint: parseCheckpoint(local.config.checkpoint), now: Date.now() / 1000 })
}

describe('a chain of four validators', () => {
  it('gives a checkpoint on which all its nodes agree', async () => {
    expect((await recentCheckpoint(community.chain)).witnesses.toSorted()).toEqual(local.config.nodes.toSorted())
  })

  it.each([
    ['too_few_signatures', (signatures) => signatures.map((signature, index) => (index < 2 ? signature : absent))],
    ['repeated_signature', (signatures) => signatures.map(() => signatures.find(({ signature }) => signature))],
    ['bad_signature', (signatures) => signatures.toReversed()],
  ])('has a header refused with %s', async (code, edit) => {
    const liar = await startNodeProxy(local.config.nodes[0], editingSignatures(edit))
    onTestFinished(liar.close)
    const chain = connectChain({ ...local.config, nodes: [liar.url] })
    await expect(entriesOf(chain, community.address)).rejects.toMatchObject({ code })
  })

  it('goes on voting and federating when the validator that the host reads from is killed', async () => {
    const [reading] = host.context.chains.all[0].nodes.inOrder()
    await local.validators.find(({ url }) => url === reading.name).stop('SIGKILL')
    const { opened, decided } = await decide('Carry on')
    expect([opened.change.title, decided.change.outcome]).toEqual(['Carry on', 'passed'])
    expect(host.warnings).toContainEqual(expect.objectContaining({ node: reading.name, code: 'node_failed' }))
  })

  it('is followed through a change of its validators', async () => {
    const { chain, sender } = community
    const validatorsHash = async () => (await chain.nodes.use((node) => fetchHeader(node))).header.validators_hash
    const before = await validatorsHash()
    const { operator } = local.validators.find(({ url }) => url === chain.nodes.inOrder()[0].name)
    const amount = { denom: sender.denom, amount: '100000000000' }
    await sender.send(pack(MsgDelegate, { delegatorAddress: sender.address, validatorAddress: operator, amount }))
    await vi.waitUntil(async () => (await validatorsHash()) !== before, 60_000)
    expect((await decide('Under new validators')).decided.change.outcome).toBe('passed')
    expect((await entriesOf(connectChain(local.config), community.address)).map(({ text }) => text)).toEqual(
      host.texts(),
    )
  })
})
