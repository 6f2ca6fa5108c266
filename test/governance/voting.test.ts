import { describe, expect, it } from 'vitest'
import {
  ana,
  ben,
  cyd,
  delay,
  dov,
  eve,
  founders,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'

const rules = [{ set_rules: { rules: ['Be kind'] } }]
const noQuorum = 'too few voted yes or abstained to reach the quorum'
const yes = (proposal) => ({ vote: { proposal, choice: 'yes' } })

describe('a proposal', () => {
  it('does not count its proposer as a vote', async () => {
    const community = await SandboxCommunity.found()
    expect(community.proposal(await community.propose()).tally).toEqual({ yes: 0, no: 0, abstain: 0 })
  })

  it('takes effect with the ballot that makes it certain, and not before', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose(rules)
    expect((await community.vote(id, 'yes', [ana, ben])).decision).toBeUndefined()
    const { decision } = await community.vote(id, 'yes', [cyd])
    expect(decision).toMatchObject({ outcome: 'passed', height: community.sandbox.block.height })
    expect(community.view(community.sandbox.block.height - 1).settings.rules).toEqual([])
    expect(community.view().settings.rules).toEqual(['Be kind'])
    expect(await community.refusal(dov, yes(id))).toMatch(/^\[closed\] proposal:/)
  })

  it('is rejected as soon as it cannot pass', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose(rules)
    expect((await community.vote(id, 'no', [ana, ben])).decision).toBeUndefined()
    expect((await community.vote(id, 'no', [cyd])).decision).toMatchObject({
      outcome: 'rejected',
      reason: 'too few voted yes',
    })
    expect(community.view().settings.rules).toEqual([])
  })

  it.each([
    ['passes with a quorum and a majority', { yes: [ana, ben], no: [cyd], abstain: [dov] }, 'passed', undefined],
    ['is not helped to its quorum by a no', { yes: [ana, ben], no: [cyd] }, 'rejected', noQuorum],
    ['counts abstentions towards the quorum', { yes: [ana], abstain: [ben, cyd] }, 'passed', undefined],
    ['is rejected without a quorum', { yes: [ana, ben] }, 'rejected', noQuorum],
    ['is rejected without any ballot', {}, 'rejected', noQuorum],
    ['is rejected on a tie', { yes: [ana, ben], no: [cyd, dov] }, 'rejected', 'too few voted yes'],
    ['is rejected if all abstain', { abstain: founders }, 'rejected', 'too few voted yes'],
  ])('%s, by its deadline', async (_, ballots, outcome, reason) => {
    const community = await SandboxCommunity.found()
    const id = await community.propose(rules)
    for (const [choice, voters] of Object.entries(ballots)) await community.vote(id, choice, voters)
    community.wait(votingPeriod)
    expect(community.proposal(id).decision).toMatchObject({ outcome, reason })
    expect(community.view().settings.rules.length).toBe(outcome === 'passed' ? 1 : 0)
  })

  it('takes ballots until its deadline, and can be closed only from then, once', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose()
    community.sandbox.advance(votingPeriod - 3)
    expect(() => community.execute({ close: { proposal: id } })).toThrow('[still_open]')
    await community.vote(id, 'yes', [ana])
    expect(await community.refusal(ben, yes(id))).toBe('[closed] proposal: voting on 1 has ended')
    community.execute({ close: { proposal: id } })
    expect(() => community.execute({ close: { proposal: id } })).toThrow('[closed]')
    expect(() => community.execute({ close: { proposal: 9 } })).toThrow('[unknown_proposal]')
  })

  it('weighs ballots by power', async () => {
    const community = await SandboxCommunity.found({ offers: { ana: { power: 5 } } })
    const proposal = await community.vote(await community.propose(), 'yes', [ana])
    expect(proposal).toMatchObject({ totalPower: 9, tally: { yes: 5 }, decision: { outcome: 'passed' } })
  })
})

describe('thresholds', () => {
  const parameters = { parametersThreshold: 80, rulesThreshold: 60, electionsThreshold: 50 }
  const election = { appoint: { member: ben.did, office: 'enforcer' } }
  const quorum = { set_parameters: { quorum: 10 } }

  it.each([
    ['a resolution', [], 60],
    ['rules', rules, 60],
    ['an election', [election], 50],
    ['seed hosts', [{ set_seed_hosts: { hosts: [] } }], 50],
    ['parameters', [quorum], 80],
    ['voting power', [{ set_power: { member: ben.did, power: 9 } }], 80],
    ['dissolving', [{ dissolve: {} }], 80],
    ['a mixture, by the highest', [election, quorum, ...rules], 80],
  ])('apply to %s', async (_, actions, threshold) => {
    const community = await SandboxCommunity.found({ parameters })
    const id = await community.propose(actions)
    await community.vote(id, 'no', [dov, eve])
    const proposal = await community.vote(id, 'yes', [ana, ben, cyd])
    expect(proposal).toMatchObject({ threshold, decision: { outcome: threshold <= 60 ? 'passed' : 'rejected' } })
  })

  it('and the quorum stay as they were when a proposal opened', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose(rules)
    await community.pass([{ set_parameters: { rulesThreshold: 100, quorum: 100 } }])
    await community.vote(id, 'no', [eve])
    expect((await community.vote(id, 'yes', [ana, ben, cyd])).decision?.outcome).toBe('passed')
  })
})

describe('power', () => {
  it('and its total stay as they were when a proposal opened', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    const id = await community.propose()
    const shares = [ana, ben].map(({ did }, index) => ({ set_power: { member: did, power: 2 + index * 100 } }))
    await community.pass([...shares, { admit: { member: zoe.did, power: 50 } }])
    expect(await community.refusal(zoe, yes(id))).toMatch(/^\[no_power\] signer: you had no voting power/)
    const proposal = await community.vote(id, 'yes', [ana, ben, cyd])
    expect(proposal).toMatchObject({ totalPower: 5, tally: { yes: 3 }, decision: { outcome: 'passed' } })
  })

  it('that is granted later in the block of the opening does not count', async () => {
    const community = await SandboxCommunity.found()
    const raise = await community.propose([{ set_power: { member: dov.did, power: 100 } }])
    await community.vote(raise, 'yes', [ana, ben])
    community.submit(
      await community.sign(ana, { propose: { title: 'Same block' } }),
      await community.sign(cyd, yes(raise)),
    )
    expect(community.power(dov)).toBe(100)
    expect((await community.vote(2, 'yes', [dov])).tally.yes).toBe(1)
  })

  it('is needed to propose', async () => {
    const community = await SandboxCommunity.found()
    await community.admit(zoe, 1)
    expect(await community.refusal(zoe, { propose: { title: 'Mine' } })).toMatch(/^\[no_power\]/)
    community.wait(delay)
    expect(await community.propose([], zoe)).toBe(1)
  })
})

describe('changing a vote', () => {
  it('is refused unless the parameter allows it', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose()
    await community.vote(id, 'no', [ana])
    expect(await community.refusal(ana, yes(id))).toMatch(/^\[already_voted\]/)
  })

  it('moves the power, and keeps the proposal open until everyone has voted', async () => {
    const community = await SandboxCommunity.found({ parameters: { changeVote: true } })
    const id = await community.propose()
    expect((await community.vote(id, 'yes', [ana, ben, cyd, dov])).decision).toBeUndefined()
    const proposal = await community.vote(id, 'no', [ana, ben, eve])
    expect(proposal).toMatchObject({ tally: { yes: 2, no: 3 }, decision: { outcome: 'rejected' } })
    expect(community.view().ballots(id)).toHaveLength(5)
  })

  it('does not let a host play a withheld ballot over a later one', async () => {
    const community = await SandboxCommunity.found({ parameters: { changeVote: true } })
    const id = await community.propose()
    const withheld = await community.sign(ana, yes(id))
    await community.vote(id, 'no', [ana])
    expect(community.submit(withheld)[0].refused?.code).toBe('superseded')
    expect(community.proposal(id).tally).toEqual({ yes: 0, no: 1, abstain: 0 })
  })
})
