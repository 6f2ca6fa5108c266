import { describe, expect, it } from 'vitest'
import {
  ana,
  ben,
  cyd,
  delay,
  dov,
  eve,
  person,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'

const grant = (who, power = 1) => ({ support: { grant: { member: who.did, power } } })
const remove = (who) => ({ support: { remove: { member: who.did } } })
const ban = (who, reason = 'Spam') => ({ support: { ban: { of: 'member', target: who.did, reason } } })
const dismiss = (who, office, forCause) => ({ dismiss: { member: who.did, office, forCause } })
const status = (community, who) => community.view().member(who.did)?.status
const enforcer = { enforcer: true }

describe('an admittor', () => {
  it('grants out of a budget that only a vote refills', async () => {
    const community = await SandboxCommunity.found()
    await community.act(ana, grant(ben, 7))
    expect(await community.refusal(ana, grant(ben, 4))).toBe('[over_budget] power: only 3 is left in the budget')
    community.wait(delay)
    expect(await community.refusal(ana, grant(ben, 4))).toMatch(/^\[over_budget\]/)
    await community.pass([{ set_budget: { member: ana.did, budget: 4 } }], [ben])
    await community.act(ana, grant(ben, 4))
    expect(community.view().officer('admittor', ana.did)?.budget).toBe(0)
  })

  it('admits nobody if the grant that goes with it is over budget', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    expect(await community.refusal(ana, { support: { admit: { member: zoe.did, power: 11 } } })).toMatch(
      /^\[over_budget\]/,
    )
  })

  it('may grant to a member to whom another has granted', async () => {
    const offers = { ana: { admittor: 2 }, ben: { admittor: 3 } }
    const community = await SandboxCommunity.found({ offers, parameters: { admittorsDecide: { at_least: 1 } } })
    await community.admit(zoe, 2)
    await community.act(ben, grant(zoe, 3))
    community.wait(delay)
    expect(community.power(zoe)).toBe(5)
  })

  it('may remove a member during the delay, and never an established one', async () => {
    const community = await SandboxCommunity.found()
    const yan = person('yan')
    await community.admit(zoe, 1)
    await community.admit(yan)
    await community.act(ana, remove(zoe))
    community.wait(delay)
    expect(community.view().member(zoe.did)).toMatchObject({ status: 'removed', power: 0 })
    for (const who of [yan, ben]) expect(await community.refusal(ana, remove(who))).toMatch(/^\[established\]/)
  })

  it('cannot ban, as an enforcer cannot grant and a member can do neither', async () => {
    const community = await SandboxCommunity.found()
    for (const [who, action] of [
      [ana, ban(dov)],
      [eve, grant(dov)],
      [ben, ban(dov)],
      [ben, grant(dov)],
    ]) {
      expect(await community.refusal(who, action)).toMatch(/^\[not_an_officer\] office:/)
    }
  })
})

describe('an enforcer’s ban', () => {
  it('silences at once, and takes the vote only after the delay', async () => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    const validFrom = new Date((community.now + delay) * 1000).toISOString().replace('.000', '')
    expect(status(community, dov)).toBe('banned')
    expect(JSON.parse(community.document()).pendingChanges).toEqual([{ member: dov.did, effect: 'loss', validFrom }])
    expect((await community.vote(await community.propose([], dov), 'yes', [dov])).tally.yes).toBe(1)
    community.wait(delay)
    expect(await community.refusal(dov, { propose: { title: 'Mine' } })).toMatch(/^\[no_power\]/)
    expect(community.view().summary.totalPower).toBe(4)
  })

  it('costs no vote if it is lifted within the delay', async () => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    await community.unban(dov)
    community.wait(delay)
    expect([status(community, dov), community.power(dov)]).toEqual(['active', 1])
  })

  it('that is lifted later lets the member speak at once, and vote after a new delay', async () => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    community.wait(delay)
    await community.unban(dov)
    community.wait(delay - 1)
    expect([status(community, dov), community.power(dov)]).toEqual(['active', 0])
    community.wait(1)
    expect(community.power(dov)).toBe(1)
  })

  it('starts a new delay when it is imposed again', async () => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    community.wait(delay - 10)
    await community.unban(dov)
    await community.ban(dov)
    community.wait(delay - 10)
    expect(community.power(dov)).toBe(1)
  })

  it('needs a reason, and can fall on a single post', async () => {
    const community = await SandboxCommunity.found()
    expect(await community.refusal(eve, ban(dov, ' '))).toBe('[invalid] reason: must not be empty')
    const post = { of: 'post', target: 'ab'.repeat(32) }
    await community.act(eve, { support: { ban: { ...post, reason: 'Off topic' } } })
    expect(community.view().ban('post', post.target)).toMatchObject({
      reason: 'Off topic',
      by: { officers: [eve.did] },
    })
    await community.act(eve, { support: { unban: post } })
    expect(community.view().bans('post')).toEqual([])
  })

  it('is the only kind that an enforcer can lift', async () => {
    const community = await SandboxCommunity.found()
    await community.pass([ban(dov).support])
    expect(await community.refusal(eve, { support: { unban: { of: 'member', target: dov.did } } })).toMatch(
      /^\[by_vote\]/,
    )
  })
})

describe('a body', () => {
  const offers = { ben: enforcer, cyd: enforcer, dov: enforcer, eve: enforcer }

  it.each([
    [{ at_least: 1 }, 1],
    [{ at_least: 2 }, 2],
    ['majority', 3],
    ['unanimous', 4],
  ])('that decides by %j acts once %i of four agree', async (enforcersDecide, needed) => {
    const community = await SandboxCommunity.found({ offers, parameters: { enforcersDecide } })
    for (const officer of [ben, cyd, dov, eve].slice(0, needed)) {
      expect(status(community, ana)).toBe('active')
      await community.act(officer, ban(ana, `${officer.handle}'s words`))
    }
    expect(community.view().ban('member', ana.did)?.by.officers).toHaveLength(needed)
    expect(community.view().motions(community.now)).toEqual([])
  })

  it('of admittors has a rule of its own, and the mover pays', async () => {
    const admittors = { ana: { admittor: 5 }, ben: { admittor: 5 } }
    const community = await SandboxCommunity.found({ offers: admittors, parameters: { admittorsDecide: 'unanimous' } })
    await community.act(ben, grant(dov, 2))
    expect(community.view().pendingChanges()).toEqual([])
    await community.act(ana, grant(dov, 2))
    expect(
      ['ana', 'ben'].map((_, index) => community.view().officer('admittor', [ana, ben][index].did)?.budget),
    ).toEqual([5, 3])
  })

  it('counts an officer once, and not after their term or the voting period has ended', async () => {
    const community = await SandboxCommunity.found({ offers, parameters: { enforcersDecide: { at_least: 2 } } })
    await community.ban(ana, ben)
    expect(await community.refusal(ben, ban(ana))).toMatch(/^\[duplicate\] measure:/)
    await community.act(ben, { resign: { office: 'enforcer' } })
    await community.ban(ana, cyd)
    community.wait(votingPeriod)
    await community.ban(ana, dov)
    expect(status(community, ana)).toBe('active')
    await community.ban(ana, eve)
    expect(community.view().ban('member', ana.did)?.by).toEqual({ officers: [dov.did, eve.did] })
  })
})

describe('removing an officer', () => {
  async function afterTheirActs(forCause) {
    const community = await SandboxCommunity.found()
    await community.admit(zoe, 2)
    await community.ban(dov)
    await community.pass([dismiss(ana, 'admittor', forCause), dismiss(eve, 'enforcer', forCause)])
    return community
  }

  it('in the ordinary way lets their pending changes mature', async () => {
    const community = await afterTheirActs(false)
    community.wait(delay)
    expect([community.power(zoe), community.power(dov)]).toEqual([2, 0])
  })

  it('for cause cancels them; those admitted still speak, and those banned stay silent', async () => {
    const community = await afterTheirActs(true)
    expect(JSON.parse(community.document()).pendingChanges).toEqual([])
    community.wait(delay)
    expect([community.power(zoe), community.power(dov)]).toEqual([0, 1])
    expect([status(community, zoe), status(community, dov)]).toEqual(['active', 'banned'])
  })

  it('for cause lets a successor decide again, with a new delay', async () => {
    const community = await afterTheirActs(true)
    await community.pass([
      ...['admittor', 'enforcer'].map((office) => ({ appoint: { member: ben.did, office } })),
      { set_budget: { member: ben.did, budget: 1 } },
    ])
    community.wait(delay / 2)
    await community.act(ben, grant(zoe))
    await community.ban(dov, ben)
    community.wait(delay - 10)
    expect([community.power(zoe), community.power(dov)]).toEqual([0, 1])
    community.wait(10)
    expect([community.power(zoe), community.power(dov)]).toEqual([1, 0])
  })

  it.each([{ resign: { office: 'enforcer' } }, { leave: {} }])('for cause is not escaped by %j', async (escape_) => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    const id = await community.propose([dismiss(eve, 'enforcer', true)])
    await community.act(eve, escape_)
    await community.vote(id, 'yes', [ana, ben, cyd])
    community.wait(delay)
    expect(community.power(dov)).toBe(1)
  })

  it.each([
    ['resigning', { set_budget: { member: ana.did, budget: 0 } }, ana, { resign: { office: 'admittor' } }],
    ['leaving', { set_power: { member: ana.did, power: 2 } }, ana, { leave: {} }],
    ['an ally’s ban', { set_power: { member: ben.did, power: 2 } }, eve, ban(ben)],
  ])('for cause is not sunk by %s, which bears on another of its actions', async (_, other, who, sabotage) => {
    const community = await SandboxCommunity.found()
    await community.admit(zoe, 9)
    const id = await community.propose([other, dismiss(ana, 'admittor', true)], ben)
    await community.act(who, sabotage)
    expect((await community.vote(id, 'yes', [ben, cyd, dov])).decision?.outcome).toBe('passed')
    community.wait(delay)
    expect(community.power(zoe)).toBe(0)
  })

  it('for cause leaves other officers’ changes alone', async () => {
    const parameters = { enforcersDecide: { at_least: 1 } }
    const community = await SandboxCommunity.found({ offers: { ben: enforcer, eve: enforcer }, parameters })
    await community.ban(dov, ben)
    await community.ban(cyd, eve)
    await community.pass([dismiss(eve, 'enforcer', true)])
    community.wait(delay)
    expect([community.power(dov), community.power(cyd)]).toEqual([0, 1])
  })
})
