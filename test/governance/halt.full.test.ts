import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { startWasmd } from '../../localnet/wasmd/start.ts'
import { startWorld } from '../support/world.ts'

const patiently = { timeout: 120_000, interval: 200 }
const [votingPeriod, delay] = [20, 21]

it('members get back the time for which the chain stood still, on a vote and on a ban', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'fora-halt-'))
  let chain = await startWasmd({ dir, blockMs: 50 })
  const world = await startWorld({ chain, parameters: { votingPeriod, delay } })
  onTestFinished(async () => {
    await world.stop()
    await chain.stop()
    rmSync(dir, { recursive: true, force: true })
  })
  const { community, members } = world
  const { alice, bob, carol } = members
  // The contract learns the chain's pace from a hundred blocks.
  const start = community.complete.height
  await vi.waitUntil(() => community.refresh().then(() => community.complete.height > start + 100), patiently)

  await community.send(bob, { support: { ban: { of: 'member', target: carol.did, reason: 'In the way' } } })
  const actions = [{ dismiss: { member: bob.did, office: 'enforcer', forCause: true } }]
  const { proposal } = await community.send(alice, { propose: { title: 'Remove bob', actions } })
  const { closesAt } = community.view().proposal(proposal)
  await chain.stop()
  await vi.waitUntil(() => Date.now() / 1000 > closesAt + 3, patiently)
  chain = await startWasmd({ dir, blockMs: 50 })

  // The host tries to close it, and that is how the contract finds out.
  await vi.waitFor(async () => {
    await community.refresh()
    expect(community.entries.map(({ change }) => change.kind)).toContain('halt_noticed')
  }, patiently)
  const later = community.view().proposal(proposal)
  expect([later.decision, later.closesAt > closesAt + votingPeriod / 2]).toEqual([undefined, true])
  expect(JSON.parse((await world.fora(['resolve'])).stdout).pendingChanges).toMatchObject([
    { member: carol.did, effect: 'loss' },
  ])
  for (const member of [alice, carol]) await community.send(member, { vote: { proposal, choice: 'yes' } })
  expect([community.view().officers('enforcer'), community.view().pendingChanges()]).toEqual([[], []])
  expect((await world.json(['verify'])).recount).toMatchObject({ decisions: 1, faults: [] })
})
