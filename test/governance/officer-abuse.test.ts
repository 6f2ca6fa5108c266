import { expect, it, vi } from 'vitest'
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
} from '../support/chain/sandbox-community.ts'

const forCause = (who, office) => [{ dismiss: { member: who.did, office, forCause: true } }]

it('an enforcer bans everyone else: they still vote, remove the enforcer for cause, and keep their power', async () => {
  const community = await SandboxCommunity.found()
  const others = [ana, ben, cyd, dov]
  for (const member of others) await community.ban(member)
  const coup = await community.propose([{ set_power: { member: eve.did, power: 1000 } }], eve)
  await community.vote(coup, 'yes', [eve])

  // They notice late, with just one voting period to go.
  community.wait(delay - votingPeriod - 60)
  expect((await community.vote(coup, 'no', others)).decision?.outcome).toBe('rejected')
  const removal = await community.propose(forCause(eve, 'enforcer'))
  await community.vote(removal, 'no', [eve])
  await community.vote(removal, 'yes', [ana, ben])
  await community.vote(removal, 'abstain', [cyd])
  // No host looks until both the proposal and the losses are due.
  community.wait(2 * delay)

  expect(community.proposal(removal)).toMatchObject({ totalPower: 5, decision: { outcome: 'passed' } })
  expect(community.view().officers('enforcer')).toEqual([])
  expect(founders.map((member) => community.power(member))).toEqual([1, 1, 1, 1, 1])
  await community.pass(others.map(({ did }) => ({ unban: { of: 'member', target: did } })))
  expect(community.view().bans('member')).toEqual([])
})

async function flooded(size: number) {
  const community = await SandboxCommunity.found({ offers: { ana: { admittor: 1000 } } })
  const puppets = Array.from({ length: size }, (_, index) => person(`puppet${index}`))
  for (let start = 0; start < size; start += 50) {
    const messages = puppets
      .slice(start, start + 50)
      .flatMap((puppet) => [
        community.sign(puppet, { join: { handle: puppet.handle } }),
        community.sign(ana, { support: { admit: { member: puppet.did, power: 1 } } }),
      ])
    community.submit(...(await Promise.all(messages)))
  }
  return { community, puppets }
}

/** Gas is what a chain charges for these. test/governance/wasmd.full.test.ts compares the gas itself. */
async function storageCallsOfRemoval(community: SandboxCommunity): Promise<number[]> {
  const id = await community.propose(forCause(ana, 'admittor'), ben)
  await community.vote(id, 'yes', [ben, cyd])
  const messages = [await community.sign(dov, { vote: { proposal: id, choice: 'yes' } })]
  const spies = ['get', 'put', 'remove', 'range'].map((call) => vi.spyOn(community.sandbox.keeper.store, call))
  community.sandbox.execute(community.address, { submit: { messages } })
  const counts = spies.map((spy) => spy.mock.calls.length)
  vi.restoreAllMocks()
  community.submit(...messages)
  return counts
}

it('an admittor floods the community with puppets: none ever votes, and the removal costs no more', async () => {
  const { community, puppets } = await flooded(201)
  expect(community.view().summary).toMatchObject({ members: 205, totalPower: 5 })
  expect(await community.refusal(ana, { support: { admit: { member: puppets[200].did, power: 1 } } })).toMatch(
    /^\[queue_full\]/,
  )
  const ballotsOfPuppets = async () => {
    const vote = { proposal: await community.propose(), choice: 'yes' }
    const ballots = await Promise.all(puppets.slice(0, 200).map((puppet) => community.sign(puppet, { vote })))
    const verdicts = [...community.submit(...ballots.slice(0, 100)), ...community.submit(...ballots.slice(100))]
    return new Set(verdicts.map(({ refused }) => refused?.code))
  }

  community.wait(votingPeriod / 2)
  expect(await ballotsOfPuppets()).toEqual(new Set(['no_power']))
  const calls = await storageCallsOfRemoval(community)
  expect(community.view().officers('admittor')).toEqual([])
  expect(calls).toEqual(await storageCallsOfRemoval((await flooded(1)).community))

  community.wait(2 * delay)
  expect(community.query({ pending_changes: {} })).toEqual([])
  expect(await ballotsOfPuppets()).toEqual(new Set(['no_power']))
  expect(community.query({ total_weight: {} }).weight).toBe(5)
})
