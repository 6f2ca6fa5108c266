import { expect, it } from 'vitest'
import { day } from '../../protocol/time.ts'
import { ana, ben, cyd, delay, dov, eve, SandboxCommunity, votingPeriod } from '../support/chain/sandbox-community.ts'

const [present, absent] = [
  [ana, ben],
  [cyd, dov, eve],
]
const dormant = (community) =>
  community
    .view()
    .members()
    .flatMap(({ dormant, handle }) => (dormant ? handle : []))

/** A proposal that only two of five vote on, and that runs to its deadline. */
async function lapse(community, actions = []) {
  const id = await community.propose(actions)
  await community.vote(id, 'yes', present)
  community.wait(votingPeriod)
  return community.proposal(id)
}

async function afterSilence(parameters = {}) {
  const community = await SandboxCommunity.found({ parameters })
  community.wait(3650 * day)
  for (const _ of [1, 2, 3]) expect((await lapse(community)).decision.outcome).toBe('rejected')
  return community
}

it.each([50, 100])(
  'lets two of five decide after ten years’ silence of the rest, at a quorum of %i%%',
  async (quorum) => {
    const community = await afterSilence({ quorum, parametersThreshold: 100 })
    expect(dormant(community)).toEqual(['cyd', 'dov', 'eve'])
    expect(JSON.parse(community.document()).members).toContainEqual(
      expect.objectContaining({ handle: 'cyd', dormant: true, votingPower: 1 }),
    )
    expect(await lapse(community, [{ set_parameters: { quorum: 30 } }])).toMatchObject({
      totalPower: 2,
      decision: { outcome: 'passed' },
    })
    expect(community.view().settings.parameters.quorum).toBe(30)
  },
)

it('keeps the dormant’s votes: a ballot wakes them, and counts at once', async () => {
  const community = await afterSilence()
  const id = await community.propose([{ dissolve: {} }])
  expect((await community.vote(id, 'yes', present)).decision).toBeUndefined()
  expect(await community.vote(id, 'no', absent)).toMatchObject({ decision: { outcome: 'rejected' } })
  expect(community.proposal(id)).toMatchObject({ totalPower: 5, tally: { yes: 2, no: 3 } })
  expect([dormant(community), community.view().summary.dormantPower]).toEqual([[], 0])
})

it('counts one who woke after a proposal opened into its total, once', async () => {
  const community = await afterSilence({ changeVote: true })
  const [first, second] = [await community.propose(), await community.propose()]
  await community.vote(first, 'no', [cyd])
  await community.vote(second, 'no', [cyd])
  expect(await community.vote(second, 'yes', [cyd])).toMatchObject({ totalPower: 3, tally: { yes: 1, no: 0 } })
})

it('comes neither of a quiet year, nor of a burst of proposals after one', async () => {
  const community = await SandboxCommunity.found()
  community.wait(366 * day)
  for (const proposer of [...present, ...present, ...present]) await community.propose([], proposer)
  community.wait(delay)
  expect(dormant(community)).toEqual([])
  expect(() => community.execute({ mark_dormant: { members: [cyd.did] } })).toThrow('[nothing_due]')
})

it('comes of missed votes only after a long time', async () => {
  const community = await SandboxCommunity.found()
  for (const _ of [1, 2, 3, 4]) await lapse(community)
  expect(dormant(community)).toEqual([])
  community.wait(180 * day)
  expect(dormant(community)).toEqual(['cyd', 'dov', 'eve'])
})

it('ends when a dormant member leaves, or loses their vote', async () => {
  const community = await afterSilence()
  await community.act(cyd, { leave: {} })
  await lapse(community, [{ set_power: { member: dov.did, power: 0 } }, { set_power: { member: eve.did, power: 4 } }])
  expect([dormant(community), community.query({ community: {} }).dormantPower]).toEqual([['eve'], 4])
  expect(community.view().summary.dormantPower).toBe(4)
})

it('lets founders begin after the delay, if the others never turn up', async () => {
  const community = new SandboxCommunity()
  await community.join(ana)
  community.wait(delay)
  expect((await community.pass([], [ana])).totalPower).toBe(1)
})
