// What validators could write into a log, and `fora verify` must name.
import { Secp256k1Wallet } from '@cosmjs/amino'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { recountLog } from '../../cli/chain/recount.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { encodeMultikey } from '../../protocol/keys.ts'
import { readPayload } from '../../protocol/message.ts'
import { servingLog } from '../chain/lies.ts'
import { smartQueryOf, startNodeProxy } from '../support/chain/node-proxy.ts'
import { ana, ben, cyd, dov, SandboxCommunity, zoe } from '../support/chain/sandbox-community.ts'
import { startWorld } from '../support/world.ts'

let community: SandboxCommunity
let ballots: number[]
beforeAll(async () => {
  community = await SandboxCommunity.found({ parameters: { changeVote: true, closeEarly: true } })
  const id = await community.propose()
  await community.vote(id, 'no', [ana])
  await community.vote(id, 'yes', [ana, ben, cyd])
  ballots = community.entries.flatMap(({ change }, index) => (change.kind === 'ballot_cast' ? index : []))
})

const signedBy = async (who, fields = {}) => {
  const message = await community.sign(who, { vote: { proposal: 1, choice: 'yes', ...fields } })
  const { nonce, expires } = readPayload(message)
  return { message, signed: { key: message.key, signature: message.signature, nonce, expires } }
}

it.each([
  ['in the name of a member who did not vote', async () => ({ member: dov.did }), 'its signature is false'],
  ['without a signature', async () => ({ signed: undefined }), 'it has no signature'],
  ['with another choice', async () => ({ choice: 'abstain' }), 'its signature is false'],
  ['with more power', async () => ({ power: 2 }), 'it counts 2 votes, and they held 1'],
  [
    'signed with a stranger’s key',
    async () => ({ signed: (await signedBy({ ...cyd, key: zoe.key })).signed }),
    'which was not their key',
  ],
  [
    'whose member signed something else',
    async () => {
      const { message, signed } = await signedBy(cyd, { choice: 'no' })
      return { signed: { ...signed, payload: message.payload } }
    },
    'its member signed something else',
  ],
  ['that its member had since replaced', async () => community.entries[ballots[0]].change, 'played again'],
])('names a ballot %s, and the decision that rested on it', async (_, forge, reason) => {
  const forged = await forge()
  const log = community.entries.map((entry, index) =>
    index === ballots[3] ? { ...entry, change: { ...entry.change, ...forged } } : entry,
  )
  expect(recountLog(community.did, log, []).faults).toEqual([
    { proposal: 1, seq: ballots[3] + 1, member: forged.member ?? cyd.did, reason: expect.stringContaining(reason) },
    { proposal: 1, seq: log.length, reason: expect.stringContaining('recorded as passed, but the ballots give 2 yes') },
  ])
})

it('counts a wallet’s ballot, and one whose payload is written another way', async () => {
  const wallet = await Secp256k1Wallet.fromKey(new Uint8Array(32).fill(7), 'juno')
  const [{ address: signer, pubkey }] = await wallet.getAccounts()
  const publicKey = encodeMultikey({ type: 'secp256k1', bytes: pubkey })
  const sign = async (bytes) => {
    const msgs = [{ type: 'sign/MsgSignData', value: { signer, data: Buffer.from(bytes).toString('base64') } }]
    const document = { chain_id: '', account_number: '0', sequence: '0', fee: { gas: '0', amount: [] }, msgs, memo: '' }
    return Buffer.from((await wallet.signAmino(signer, document)).signature.signature, 'base64')
  }
  const wal = { did: `did:key:${publicKey}`, handle: 'wal', key: { publicKey, sign, wallet: signer } }
  const pair = await SandboxCommunity.found({ people: [wal, ana] })
  const proposal = await pair.propose()
  await pair.vote(proposal, 'yes', [wal])
  await pair.act(ana, { vote: { hash: pair.proposal(proposal).hash.toUpperCase(), choice: 'yes', proposal } })
  expect(pair.entries.flatMap(({ change }) => (change.signed ? Boolean(change.signed.payload) : []))).toEqual([
    false,
    true,
  ])
  expect(recountLog(pair.did, pair.entries, [])).toMatchObject({ decisions: 1, ballots: 2, faults: [] })
})

it('`fora verify` fails on a log in which a ballot was invented, and says whose', async () => {
  const world = await startWorld({ hosts: 0 })
  onTestFinished(world.stop)
  await world.pass()
  expect((await world.fora(['verify'])).stdout).toContain('1 decision, from 2 signed ballots')

  const { bob, carol } = world.members
  const entries = world.community.entries.map(({ text, change }) =>
    change.kind === 'ballot_cast' ? text.replace(bob.did, carol.did) : text,
  )
  const [forge, contract] = [servingLog(entries), parseContractDid(world.did).contract]
  const node = await startNodeProxy(world.rpc, (call, forward) =>
    smartQueryOf(call)?.address === contract ? forge(call, forward) : forward(),
  )
  onTestFinished(node.close)
  const { status, stderr } = await world.fora(['verify', '--rpc', node.url])
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/the ballot of carol on proposal 1 is not theirs to count: its signature is false/),
  ])
})
