import { createHash } from 'node:crypto'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { MeteredCommunity, type Step } from '../../bench/gas/metered-community.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { migrateByVote } from '../support/chain/migration-story.ts'
import { nextRelease } from '../support/chain/releases.ts'
import { ana, ben, founders, foundingFor, person } from '../support/chain/sandbox-community.ts'
import { startWorld, type World } from '../support/world.ts'

let chain: WasmdChain
let world: World
beforeAll(async () => {
  chain = await startWasmd()
  // As a later release would know its own code.
  const acceptedCode = [createHash('sha256').update(nextRelease()).digest('hex')]
  world = await startWorld({
    chain: { ...chain, config: { ...chain.config, acceptedCode } },
    parameters: { votingPeriod: 15, delay: 16 },
  })
})
afterAll(async () => {
  await world?.stop()
  await chain?.stop()
})

it('the members migrate the contract, its founder cannot, and every earlier height stays the same', async () => {
  await migrateByVote(world)
})

async function gasOfRemoval(puppets: number): Promise<number> {
  const founding = foundingFor({ offers: { ana: { admittor: 1000 }, ben: { power: 10 } } })
  const community = await MeteredCommunity.found(world.founding.sender, founding, founders)
  const flood = Array.from({ length: puppets }, (_, index) => person(`puppet${index}`)).flatMap((puppet): Step[] => [
    [puppet, { join: { handle: puppet.handle } }],
    [ana, { support: { admit: { member: puppet.did, power: 1 } } }],
  ])
  await community.play(flood)
  return community.pass(ben, [{ dismiss: { member: ana.did, office: 'admittor', forCause: true } }])
}

it('removing an admittor for cause takes the same gas after a flood of puppets', async () => {
  // Stored numbers gain a digit or two, and each byte costs gas.
  expect((await gasOfRemoval(200)) / (await gasOfRemoval(1))).toBeLessThan(1.01)
})
