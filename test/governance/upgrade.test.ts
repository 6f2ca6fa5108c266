import { describe, expect, it, onTestFinished } from 'vitest'
import { recountLog } from '../../cli/chain/recount.ts'
import { checksums } from '../../contracts-abi/checksums.ts'
import { readCode } from '../../contracts-abi/code.ts'
import {
  ana,
  ben,
  cyd,
  delay,
  dov,
  eve,
  founders,
  person,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'
import { startWorld } from '../support/world.ts'

const three = [ana, ben, cyd]
const found = (parameters = {}) =>
  SandboxCommunity.found({
    version: 1,
    parameters: { parametersThreshold: 66, ...parameters },
    message: { rules: ['Be kind'] },
  })

describe('after the upgrade', () => {
  it('every earlier height is the same, and open proposals, pending changes and bans go on', async () => {
    const community = await found()
    await community.admit(zoe, 2)
    await community.ban(dov)
    const open = await community.propose([{ set_rules: { rules: ['Be kind', 'No selling'] } }])
    await community.vote(open, 'yes', [ana])
    const heights = community.entries.map(({ height }) => height)
    const before = heights.map((height) => community.document(height))

    await community.upgrade()
    expect(JSON.parse(community.document())).toMatchObject({
      contractVersion: 2,
      parameters: { stake: 1 },
      bans: [{ banned: dov.did }],
    })
    expect(await community.refusal(ana, { vote: { proposal: open, choice: 'no' } })).toMatch(/^\[already_voted\]/)
    await community.vote(open, 'yes', [ben, cyd])
    await community.pass([{ edit_rules: { add: ['Shut the gate'], drop: ['Be kind'] } }])
    community.wait(delay)
    expect(community.view().settings.rules).toEqual(['No selling', 'Shut the gate'])
    expect([community.power(zoe), community.power(dov)]).toEqual([2, 0])
    expect(heights.map((height) => community.document(height))).toEqual(before)
    expect(recountLog(community.did, community.entries, [])).toMatchObject({
      decisions: 3,
      ballots: 10,
      unsigned: 5,
      faults: [],
    })
    expect(await community.refusal(person('gardeners'), { join: { handle: 'gardeners' } })).toMatch(/^\[duplicate\]/)
  })

  it('a proposal that was opened before it cannot do what it could then', async () => {
    const community = await found({ quorum: 20 })
    await community.join(zoe)
    const ids = [
      await community.propose([{ admit: { member: zoe.did, power: 1_000_000 } }]),
      await community.propose([{ ban: { of: 'member', target: eve.did, reason: 'In the way' } }]),
      await community.propose([{ dissolve: {} }], ben),
    ]
    await community.upgrade()
    for (const id of ids) await community.vote(id, 'yes', id === ids[2] ? [ana] : three)
    community.wait(votingPeriod)
    expect(ids.map((id) => community.proposal(id).decision.outcome)).toEqual(['failed', 'passed', 'rejected'])
    expect([community.power(zoe), community.power(eve)]).toEqual([0, 1])
  })

  it('an admission from before it is still for the handle that was shown', async () => {
    const community = await found()
    await community.join(zoe)
    const id = await community.propose([{ admit: { member: zoe.did, power: 1 } }])
    await community.upgrade()
    await community.join({ ...zoe, handle: 'treasurer' })
    expect((await community.vote(id, 'yes', three)).decision.outcome).toBe('failed')
  })

  it('a removal for cause from before it still comes first', async () => {
    const community = await found()
    for (const member of [...three, dov]) await community.ban(member)
    const id = await community.propose([{ dismiss: { member: eve.did, office: 'enforcer', forCause: true } }])
    await community.vote(id, 'yes', [ana, ben])
    await community.vote(id, 'abstain', [cyd])
    await community.upgrade()
    community.sandbox.advance(2 * delay)
    expect(() => community.execute({ settle: {} })).toThrow('[out_of_order]')
    community.wait(1)
    expect(founders.map((member) => community.power(member))).toEqual([1, 1, 1, 1, 1])
  })

  it('a second upgrade that passed in the same transaction is recorded as failed', async () => {
    const community = await found({ parametersThreshold: 50 })
    const { id: codeId, checksum } = community.sandbox.keeper.storeCode(community.address, readCode('community'))
    const ids = [
      await community.propose([{ migrate: { codeId, checksum } }]),
      await community.propose([{ migrate: { codeId, checksum } }]),
    ]
    const ballots = ids.flatMap((proposal) =>
      three.map((who) => community.sign(who, { vote: { proposal, choice: 'yes' } })),
    )
    community.submit(...(await Promise.all(ballots)))
    expect(ids.map((id) => community.proposal(id).decision.outcome)).toEqual(['passed', 'failed'])
    await community.ban(dov)
    community.wait(delay)
    expect(community.power(dov)).toBe(0)
  })
})

it('`fora upgrade` says what changes, has a host upload the code, and opens the vote', async () => {
  const world = await startWorld({ version: 1 })
  onTestFinished(world.stop)
  expect((await world.fora(['members'])).stdout).toContain('first version of the contract, which has known faults')
  expect((await world.fora(['withdraw', '1'])).stderr).toContain('needs the upgraded voting rules')
  const { stdout } = await world.fora(['upgrade', '--dry-run'])
  expect(stdout).toMatch(new RegExp(`Now: +A bare majority can take over.*${checksums.community}`, 's'))
  expect(await world.json(['proposals'])).toEqual([])

  const { proposal } = await world.json(['upgrade', '--yes'])
  expect((await world.fora(['upgrade', '--yes'])).stderr).toContain(`Proposal ${proposal} is that upgrade`)
  expect((await world.fora(['proposals', `${proposal}`])).stdout).toContain("It is version 2 of Fora's contract")
  for (const voter of ['alice', 'bob']) await world.json(['vote', `${proposal}`, 'yes', '--as', voter])
  expect(await world.json(['upgrade'])).toEqual({ version: 2, upToDate: true })

  const next = await world.json(['propose', '--title', 'Next', '--set', 'parametersThreshold=2/3', '--yes'])
  for (const voter of ['alice', 'bob']) await world.json(['vote', `${next.proposal}`, 'yes', '--as', voter])
  expect((await world.json(['resolve'])).parameters.thresholds.parameters).toBe('2/3')
  expect((await world.json(['verify'])).recount).toEqual({
    decisions: 2,
    ballots: 4,
    unsigned: 2,
    keysUnchecked: 0,
    faults: [],
  })
})
