import { expect, it } from 'vitest'
import { playRandomHistories } from '../support/chain/random-history.ts'

it('in random histories the fold agrees with the contract, power adds up and no budget is overdrawn', async () => {
  const seen = await playRandomHistories({ seed: 4, numRuns: 6, steps: 60 })
  expect([...seen.keys()]).toEqual(
    expect.arrayContaining(['change_settled', 'proposal_decided', 'officer_removed', 'banned']),
  )
})
