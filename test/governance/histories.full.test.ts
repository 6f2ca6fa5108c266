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
