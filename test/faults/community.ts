import { expect, onTestFinished, vi } from 'vitest'
import type { LocalMember } from '../../localnet/founding.ts'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { startWorld } from '../support/world.ts'
import { type Load, startLoad } from './load.ts'

/** A community for one test, with a proposal that stays open because the member with most votes never casts them. */
export async function startBusyCommunity(seeds: number, chain?: LocalChain) {
  const founders = { alice: {}, bob: {}, carol: {}, dave: {}, erin: { power: 100 } }
  const config = { gasPerMember: 1e12, gasPerDay: 1e13 }
  const world = await startWorld({ chain, hosts: 0, seeds, founders, parameters: { changeVote: true }, config })
  onTestFinished(world.stop)
  const idle = world.members.erin as LocalMember
  const { proposal } = await world.community.send(idle, { propose: { title: 'Undecided' } })
  const active = Object.values(world.members).filter((member) => member !== idle)
  return {
    world,
    idle,
    loadOn: (hosts: string[]) => startLoad(world.did, active, hosts, world.community.view().proposal(proposal)),
  }
}

/** Waits for one more ballot and one more post, so that no fault hides behind the next. */
export async function progress(load: Load) {
  const [ballots, posts] = [load.ballots.length, load.posts.length]
  const moved = () => load.surprises.length > 0 || (load.ballots.length > ballots && load.posts.length > posts)
  await vi.waitUntil(moved, 120_000)
  expect(load.surprises).toEqual([])
}
