import { ed25519 } from '@noble/curves/ed25519.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ForaError } from '../../protocol/errors.ts'
import { day } from '../../protocol/time.ts'
import { formatCheckpoint, parseCheckpoint } from '../config/checkpoint.ts'
import { headerHash, validatorsHash, voteBytes } from './consensus-bytes.ts'
import type { LightBlock } from './light-block.ts'
import { LightClient, tipOf } from './light-client.ts'

const genesis = Date.parse('2026-01-01T00:00:00Z')
const timeOf = (height: number) => genesis + height * 10_000
const secretOf = (name: string) => sha256(utf8ToBytes(name))
const publicKeys = new Map(
  [...'abcdefghwxyz'].map((name) => [name, base64.encode(ed25519.getPublicKey(secretOf(name)))]),
)
const setOf = (names: string) =>
  [...names].map((name) => ({
    pub_key: { type: 'tendermint/PubKeyEd25519' as const, value: publicKeys.get(name) ?? '' },
    voting_power: '10',
  }))

/** A chain whose validators at each height are the letters that `setAt` gives. Real blocks are tested on wasmd. */
function chainOf(setAt: (height: number) => string) {
  return (height: number, signers = setAt(height)): LightBlock => {
    const [hash, timestamp] = ['AB'.repeat(32), new Date(timeOf(height)).toISOString()]
    const parts = { total: 1, hash }
    const validators = setOf(setAt(height))
    const header = {
      ...{ version: { block: '11', app: '0' }, chain_id: 'test', height: `${height}`, time: timestamp },
      ...{ last_block_id: { hash, parts }, last_commit_hash: hash, data_hash: hash, consensus_hash: hash },
      ...{ app_hash: hash, last_results_hash: hash, evidence_hash: hash, proposer_address: hash },
      validators_hash: validatorsHash(validators),
      next_validators_hash: validatorsHash(setOf(setAt(height + 1))),
    }
    const commit = { round: 0, block_id: { hash: headerHash(header), parts }, signatures: [] }
    const signatures = [...setAt(height)].map((name) => {
      if (!signers.includes(name)) return { block_id_flag: 1, timestamp, signature: null }
      const signature = ed25519.sign(voteBytes({ header, commit }, { timestamp }), secretOf(name))
      return { block_id_flag: 2, timestamp, signature: base64.encode(signature) }
    })
    return { header, commit: { ...commit, signatures }, validators }
  }
}

const steady = chainOf(() => 'abcd')

function setUp(blockAt = steady, settings = {}) {
  const state = { height: 1, asked: [] as number[], saved: undefined as readonly LightBlock[] | undefined }
  const store = {
    load: () => state.saved,
    save: (_c: string, _k: string, trace: LightBlock[]) => (state.saved = trace),
  }
  const checkpoint = formatCheckpoint({ height: 1, hash: headerHash(blockAt(1).header) })
  const open = () =>
    new LightClient({ chainId: 'test', checkpoint, now: () => timeOf(state.height), store, ...settings })
  const nodeWith = (latest: () => LightBlock, earlier = blockAt) => ({
    async call(method: string, params: { height?: string }) {
      const last = latest()
      const block = [undefined, last.header.height].includes(params.height) ? last : earlier(Number(params.height))
      if (method === 'validators') return { validators: block.validators, total: `${block.validators.length}` }
      state.asked.push(Number(block.header.height))
      return { signed_header: block }
    },
  })
  return { state, open, nodeWith, honest: nodeWith(() => blockAt(state.height)) }
}

describe('the light client', () => {
  it('skips straight to the latest header while over a third of the validators stay', async () => {
    const { state, open, honest } = setUp(chainOf((height) => (height < 50 ? 'abcd' : 'abef')))
    state.height = 1000
    expect(tipOf(await open().latest(honest)).height).toBe(1000)
    expect(state.asked).toEqual([1, 1000])
  })

  it('bisects to the very block at which every validator was replaced', async () => {
    const { state, open, honest } = setUp(chainOf((height) => (height < 20 ? 'abcd' : 'efgh')))
    state.height = 64
    expect((await open().latest(honest)).map(({ height }) => height)).toEqual([1, 19, 20, 64])
  })

  it.each([
    ['strangers', 'wxyz'],
    ['strangers and exactly a third of the trusted', 'axyz'],
  ])('refuses a history signed by %s', async (_, forgers) => {
    const real = chainOf(() => 'abc')
    const forged = chainOf(() => forgers)
    const { state, open, nodeWith } = setUp(real)
    state.height = 16
    const liar = nodeWith(
      () => forged(16),
      (height) => (height < 7 ? real(height) : forged(height)),
    )
    await expect(open().latest(liar)).rejects.toMatchObject({
      code: 'forged_header',
      message: expect.stringContaining('Header 7'),
    })
  })

  it('needs more than two thirds of the power', async () => {
    const chain = chainOf(() => 'abc')
    const { state, open, nodeWith } = setUp(chain)
    state.height = 5
    await expect(open().latest(nodeWith(() => chain(5, 'ab')))).rejects.toMatchObject({ code: 'too_few_signatures' })
  })

  const edit = (change: (block: LightBlock) => unknown) => () => {
    const block = steady(100, 'abc')
    change(block)
    return block
  }
  const copyVote = (from: LightBlock, to: LightBlock, index: number) =>
    to.commit.signatures.splice(index, 1, ...from.commit.signatures.slice(0, 1))

  it.each([
    ['forged_header', edit((block) => Object.assign(block.header, { app_hash: '00' }))],
    ['forged_header', edit((block) => Object.assign(block.header, { chain_id: 'other' }))],
    ['repeated_signature', edit((block) => copyVote(block, block, 2))],
    ['repeated_signature', () => chainOf(() => 'aaab')(100)],
    ['bad_signature', edit((block) => copyVote(steady(99), block, 0))],
    ['bad_signature', edit((block) => Object.assign(block.commit, { round: 1 }))],
    ['too_few_signatures', edit((block) => Object.assign(block.commit.signatures[0] ?? {}, { block_id_flag: 3 }))],
    ['malformed_answer', edit((block) => Object.assign(block.header, { time: 'soon' }))],
    ['future_header', () => steady(110)],
  ])('names a %s', async (code, latest) => {
    const { state, open, nodeWith } = setUp()
    state.height = 100
    await expect(open().latest(nodeWith(latest))).rejects.toMatchObject({ kind: 'untrustworthy', code })
  })

  it('never goes back to an earlier height', async () => {
    const { state, open, nodeWith, honest } = setUp()
    const client = open()
    state.height = 10
    await client.latest(honest)
    await expect(client.latest(nodeWith(() => steady(9)))).rejects.toMatchObject({ code: 'stale_height' })
  })

  it('refuses a node whose block is not the checkpoint', async () => {
    const { open, honest } = setUp(steady, { checkpoint: `1:${'0'.repeat(64)}` })
    await expect(open().latest(honest)).rejects.toMatchObject({ code: 'wrong_checkpoint' })
  })

  it('outlives its checkpoint through restarts, but not a pause as long as the trusting period', async () => {
    const { state, open, honest } = setUp(steady, { trustingPeriod: 1000 })
    for (state.height = 10; state.height <= 250; state.height += 40) await open().latest(honest)
    expect(state.saved?.map(({ header }) => header.height)).toEqual(['1', '90', '170', '250'])
    state.height = 350
    await expect(open().latest(honest)).rejects.toMatchObject({ code: 'checkpoint_expired' })
  })

  it('gives the last block of a chain that has stopped, which its hash still proves after the trusting period', async () => {
    const { state, open, nodeWith } = setUp(steady, { trustingPeriod: 1000 })
    const stopped = nodeWith(() => steady(20))
    for (state.height of [50, 5000]) expect(tipOf(await open().latest(stopped)).height).toBe(20)
    await expect(open().latest(nodeWith(() => steady(21)))).rejects.toMatchObject({ code: 'checkpoint_expired' })
  })

  it.each([
    [8 * day, 5 * day, undefined],
    [8 * day, 6 * day, 'checkpoint_expired'],
    [21 * day, 8 * day, undefined],
    [21 * day, 10 * day, 'checkpoint_expired'],
  ])('on a chain that unbonds in %d s, meets a checkpoint of %d s with %s', async (unbonding, age, code) => {
    const { state, open, honest } = setUp(steady, { unbondingOf: async () => unbonding })
    state.height = age / 10
    expect(
      (
        await open()
          .latest(honest)
          .catch((error) => error)
      ).code,
    ).toBe(code)
  })

  it("takes a host's headers only where they follow from its own", () => {
    const chain = chainOf((height) => (height < 20 ? 'abcd' : 'efgh'))
    const { state, open } = setUp(chain, { store: undefined, trustingPeriod: 1000 })
    const adopt = (...blocks: LightBlock[]) => tipOf(open().adopt(blocks)).height
    state.height = 30
    expect(adopt(chain(1), chain(19), chain(20), chain(30))).toBe(30)
    expect(() => adopt(chain(1), chain(30))).toThrow(/cannot be shown to follow.*--checkpoint 30:/)
    expect(() => adopt(chain(2), chain(3))).toThrow('does not start from your checkpoint')
    expect(() => adopt(chain(1), chainOf(() => 'wxyz')(2))).toThrow('cannot be shown to follow')
    state.height = 500
    expect(() => adopt(chain(1), chain(10))).toThrow('has expired')
    expect(adopt(chain(1))).toBe(1)
  })

  it('holds to the chain of its first use', async () => {
    const { state, open, nodeWith, honest } = setUp(steady, { checkpoint: 'first-use' })
    state.height = 5
    await open().latest(honest)
    state.height = 6
    await expect(open().latest(nodeWith(() => chainOf(() => 'wxyz')(6)))).rejects.toMatchObject({
      code: 'forged_header',
    })
  })
})

it('reads a checkpoint back, and nothing that is not one', () => {
  const checkpoint = fc.record({ height: fc.integer({ min: 1 }), hash: fc.stringMatching(/^[0-9A-F]{64}$/) })
  fc.assert(
    fc.property(checkpoint, fc.stringMatching(/^\D$/), (written, junk) => {
      expect(parseCheckpoint(formatCheckpoint(written).toLowerCase())).toEqual(written)
      expect(() => parseCheckpoint(junk + formatCheckpoint(written))).toThrow(ForaError)
      expect(() => parseCheckpoint(formatCheckpoint(written) + junk)).toThrow(ForaError)
    }),
    { seed: 1 },
  )
})
