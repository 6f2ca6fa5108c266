import { expect, it } from 'vitest'
import { playRandomHistories } from '../support/chain/random-history.ts'

it('many long random histories keep the same rules', async () => {
  const seen = await playRandomHistories({ seed: Number(process.env.FORA_SEED ?? 5), numRuns: 20, steps: 150 })
  for (const kind of [
    'change_cancelled',
    'change_settled',
    'member_removed',
    'member_left',
    'motion_carried',
    'unbanned',
  ]) {
    expect(seen.get(kind), kind).toBeGreaterThan(5)
  }
})

it('in random histories the fold agrees with the contract, power adds up and no budget is overdrawn', async () => {
  const seen = await playRandomHistories({ seed: 4, numRuns: 6, steps: 60 })
  expect([...seen.keys()]).toEqual(
    expect.arrayContaining(['change_settled', 'proposal_decided', 'officer_removed', 'banned']),
  )
})
