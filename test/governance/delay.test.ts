// Power moves slowly unless nearly all agree, and what cannot be undone gives notice.
import { describe, expect, it } from 'vitest'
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

const three = [ana, ben, cyd]
const found = (parameters = {}, offers?) =>
  SandboxCommunity.found({ parameters: { parametersThreshold: 66, ...parameters }, offers })
const ban = ({ did }) => ({ ban: { of: 'member', target: did, reason: 'In the way' } })
const unban = ({ did }) => ({ unban: { of: 'member', target: did } })
const admit = ({ did }, power = 1) => ({ admit: { member: did, power } })
const budget = ({ did }, budget) => ({ set_budget: { member: did, budget } })
const appoint = ({ did }) => ({ appoint: { member: did, office: 'admittor' } })
const dissolve = { dissolve: {} }

async function threeAgainstTwo(community, actions) {
  const id = await community.propose(actions)
  await community.vote(id, 'yes', three)
  return community.vote(id, 'no', [dov, eve])
}

describe('three of five', () => {
  it.each([
    ['admit someone with more than the ordinary stake', [admit(zoe, 1_000_000)]],
    ['admit someone with two votes', [admit(zoe, 2)]],
    ['give an admittor a budget of four billion', [appoint(ben), budget(ben, 4_000_000_000)]],
    ['spread a large budget over several admittors', [appoint(ben), appoint(cyd), budget(ben, 1), budget(cyd, 1)]],
  ])('cannot %s', async (_, actions) => {
    const community = await found({}, {})
    await community.join(zoe)
    expect(await threeAgainstTwo(community, actions)).toMatchObject({
      threshold: 66,
      decision: { outcome: 'rejected' },
    })
  })

  it('cannot do so by several proposals at once, but can always lower a budget', async () => {
    const community = await found({}, { ana: { admittor: 0 }, ben: { admittor: 0 } })
    const ids = [await community.propose([budget(ana, 1)]), await community.propose([budget(ben, 1)])]
    for (const id of ids) await community.vote(id, 'yes', three)
    expect(ids.map((id) => community.proposal(id).decision.outcome)).toEqual(['passed', 'failed'])
    await community.pass([budget(ben, 9)])
    expect((await threeAgainstTwo(community, [budget(ben, 8)])).decision.outcome).toBe('passed')
  })

  it('ban the other two, who are silent at once and keep their votes through the delay', async () => {
    const community = await found({ parametersThreshold: 100 })
    await community.pass([ban(dov), ban(eve)], three)
    expect(community.view().member(dov.did)).toMatchObject({ status: 'banned', power: 1 })
    community.wait(delay - 100)
    expect((await threeAgainstTwo(community, [{ set_parameters: { quorum: 1 } }])).decision.outcome).toBe('rejected')
    community.wait(100)
    expect(founders.map((member) => community.power(member))).toEqual([1, 1, 1, 0, 0])
  })

  it('admit a friend, who speaks at once and votes after the delay, whatever officers do', async () => {
    const community = await found()
    await community.join(zoe)
    await community.pass([admit(zoe)], three)
    expect(community.view().member(zoe.did)).toMatchObject({ status: 'active', power: 0 })
    expect(await community.refusal(ana, { support: { remove: { member: zoe.did } } })).toMatch(/^\[established\]/)
    community.wait(delay)
    expect(community.power(zoe)).toBe(1)
  })

  it('lift a ban, which gives the vote back after the delay, and no enforcer can stop that', async () => {
    const community = await found()
    await community.join(zoe)
    await community.pass([admit(zoe), { set_power: { member: zoe.did, power: 1 } }], [...founders])
    await community.ban(zoe)
    community.wait(delay)
    await community.pass([unban(zoe)], three)
    await community.ban(zoe)
    expect(community.power(zoe)).toBe(0)
    community.wait(delay)
    expect(community.power(zoe)).toBe(1)
  })

  it('can think again, and call off what is pending', async () => {
    const community = await found()
    const { id } = await community.pass([ban(dov)], three)
    await community.pass([{ call_off: { proposal: id } }], [dov, eve, cyd])
    expect(community.view().pendingChanges()).toEqual([])
    community.wait(delay)
    expect(community.power(dov)).toBe(1)
  })
})

it('a win with the threshold for parameters changes votes at once', async () => {
  const community = await found({ closeEarly: false })
  await community.join(zoe)
  const id = await community.propose([admit(zoe), ban(eve)])
  await community.vote(id, 'yes', [...three, dov])
  await community.vote(id, 'no', [eve])
  expect([community.power(zoe), community.power(eve)]).toEqual([1, 0])
})

it('a community whose members hold ten votes each admits with ten', async () => {
  const community = await found({ stake: 10 })
  await community.join(zoe)
  expect(community.proposal(await community.propose([admit(zoe, 10)])).threshold).toBe(50)
})

describe('one of five, in the last second', () => {
  async function snipe(actions) {
    const community = await found({ quorum: 20 })
    const id = await community.propose(actions)
    community.sandbox.advance(votingPeriod - 2)
    await community.vote(id, 'yes', [ana])
    community.wait(1)
    return { community, id, decision: community.proposal(id).decision }
  }

  it('cannot dissolve', async () => {
    expect((await snipe([dissolve])).decision).toMatchObject({
      outcome: 'rejected',
      reason: expect.stringContaining('over half'),
    })
  })

  it('cannot take all power before the others can call it off', async () => {
    const { community, id, decision } = await snipe([{ set_power: { member: ana.did, power: 1000 } }])
    expect([decision.outcome, community.power(ana)]).toEqual(['passed', 1])
    await community.pass([{ call_off: { proposal: id } }], [ben, cyd, dov])
    community.wait(delay)
    expect([community.proposal(id).decision.enactment.outcome, community.power(ana)]).toEqual(['called_off', 1])
  })

  it('changes a parameter after notice, if nobody minds', async () => {
    const { community } = await snipe([{ set_parameters: { quorum: 30 } }])
    expect(community.view().settings.parameters.quorum).toBe(20)
    community.wait(delay)
    expect(community.view().settings.parameters.quorum).toBe(30)
  })
})

describe('dissolving', () => {
  it('gives notice, in the document too, during which members can leave', async () => {
    const community = await found()
    const { id, decision } = await community.pass([dissolve])
    expect(decision.noticeUntil).toBe(decision.time + delay)
    expect(JSON.parse(community.document())).toMatchObject({
      pendingChanges: [{ proposal: id, effect: 'notice' }],
      decisions: [{ outcome: 'passed', enactment: 'pending' }],
    })
    await community.act(eve, { leave: {} })
    expect(() => community.execute({ close: { proposal: id } })).toThrow('[still_open]')
    community.wait(delay)
    expect(community.view().summary.dissolved).toBeDefined()
    expect(JSON.parse(community.document())).toMatchObject({
      pendingChanges: [],
      decisions: [{ enactment: 'applied' }],
    })
  })

  it('is called off by an ordinary majority, whatever the settings have become', async () => {
    const community = await found()
    const { id } = await community.pass([dissolve])
    await community.pass([{ set_parameters: { quorum: 100, electionsThreshold: 100, rulesThreshold: 100 } }])
    expect((await threeAgainstTwo(community, [{ call_off: { proposal: id } }])).decision.outcome).toBe('passed')
    community.wait(2 * delay)
    expect([community.view().summary.dissolved, community.view().notices()]).toEqual([undefined, []])
  })

  it('waits for a call-off whose deadline came first, though nobody closed that', async () => {
    const community = await found({ closeEarly: false })
    const { id } = await community.pass([dissolve])
    const callOff = await community.propose([{ call_off: { proposal: id } }])
    await community.vote(callOff, 'yes', three)
    community.sandbox.advance(2 * delay)
    expect(() => community.execute({ close: { proposal: id } })).toThrow(`[out_of_order] close: proposal ${callOff}`)
    community.wait(1)
    expect(community.view().summary.dissolved).toBeUndefined()
  })

  it('is not hurried by shortening the delay first', async () => {
    const community = await found()
    await community.pass([{ set_parameters: { votingPeriod: 20, delay: 21 } }])
    await community.pass([dissolve])
    community.wait(delay - 100)
    expect(community.view().summary.dissolved).toBeUndefined()
    community.wait(100)
    expect(community.view().summary.dissolved).toBeDefined()
  })
})

describe('a removal for cause whose deadline came first', () => {
  async function unclosedRemoval(beside = []) {
    const community = await found({ closeEarly: false })
    for (const member of [...three, dov]) await community.ban(member)
    const id = await community.propose([
      ...beside,
      { dismiss: { member: eve.did, office: 'enforcer', forCause: true } },
    ])
    await community.vote(id, 'yes', [...three, dov])
    return { community, id }
  }

  it('cancels the bans, though the enforcer sends settle before anyone closes it', async () => {
    const { community, id } = await unclosedRemoval()
    community.sandbox.advance(2 * delay)
    expect(() => community.execute({ settle: {} })).toThrow(`[out_of_order] settle: proposal ${id}`)
    community.execute({ close: { proposal: id } })
    community.execute({ settle: {} })
    expect(founders.map((member) => community.power(member))).toEqual([1, 1, 1, 1, 1])
  })

  it('is not sunk by what stands beside it', async () => {
    const { community, id } = await unclosedRemoval([appoint(eve)])
    await community.act(eve, { leave: {} })
    community.wait(2 * delay)
    expect(community.proposal(id).decision).toMatchObject({
      outcome: 'passed',
      reason: expect.stringMatching(/^left out: action 1/),
    })
    expect(community.view().summary.totalPower).toBe(4)
  })

  it('cannot be withdrawn once members have voted for it', async () => {
    const { community, id } = await unclosedRemoval()
    expect(await community.refusal(ana, { withdraw: { proposal: id } })).toMatch(/^\[forbidden\] proposal:/)
  })
})

describe('an admission', () => {
  it.each([
    ['another handle', { ...zoe, handle: 'treasurer' }],
    ['another key', null],
  ])('is not for an applicant who has since asked with %s', async (_, other) => {
    const community = await found()
    const wes = { ...person('wes'), did: 'did:web:wes.example' }
    const applicant = other ? zoe : wes
    await community.join(applicant)
    const id = await community.propose([admit(applicant)])
    expect(community.proposal(id).actions[0].admit).toMatchObject({
      handle: applicant.handle,
      votingKey: applicant.key.publicKey,
    })
    if (!other) await community.act(wes, { leave: {} })
    await community.join(other ?? { ...wes, key: zoe.key })
    expect((await community.vote(id, 'yes', three)).decision.outcome).toBe('failed')
    expect(community.view().member(applicant.did)).toBeUndefined()
  })

  it('by officers is not for one either', async () => {
    const community = await found({ admittorsDecide: 'unanimous' }, { ana: { admittor: 1 }, ben: { admittor: 1 } })
    await community.admit(zoe)
    await community.join({ ...zoe, handle: 'treasurer' })
    await community.act(ben, { support: admit(zoe, 0) })
    expect(community.view().member(zoe.did)).toBeUndefined()
  })

  it('of several goes ahead without one who has withdrawn', async () => {
    const community = await found()
    const yan = person('yan')
    for (const applicant of [zoe, yan]) await community.join(applicant)
    const id = await community.propose([admit(zoe), appoint(zoe), admit(yan)])
    await community.act(zoe, { leave: {} })
    expect((await community.vote(id, 'yes', three)).decision).toMatchObject({
      outcome: 'passed',
      reason: expect.stringMatching(/^left out: action 1.*action 2/),
    })
    expect([zoe, yan].map(({ did }) => community.view().member(did)?.status)).toEqual([undefined, 'active'])
  })

  it('that members are voting on is beyond officers', async () => {
    const community = await found()
    await community.join(zoe)
    await community.propose([admit(zoe)])
    expect(await community.refusal(ana, { support: { decline: { member: zoe.did } } })).toMatch(/^\[by_vote\]/)
    expect(await community.refusal(eve, { support: ban(zoe) })).toMatch(/^\[by_vote\]/)
  })
})
