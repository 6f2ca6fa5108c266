import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, it, onTestFinished } from 'vitest'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { startWasmd } from '../../localnet/wasmd/start.ts'
import { noOdds, type Odds, startBadNetwork, usualOdds } from '../support/chain/bad-network.ts'
import { hangUp, type Intercept, silence, startNodeProxy } from '../support/chain/node-proxy.ts'
import type { World } from '../support/world.ts'
import { expectNothingLostOrDoubled, expectPostsOnDisk } from './audit.ts'
import { progress, startBusyCommunity } from './community.ts'
import { startFollower } from './follower.ts'
import type { Load } from './load.ts'

const rounds = Number(process.env.FORA_FAULT_ROUNDS ?? 3)
const seed = Number(process.env.FORA_FAULT_SEED ?? 1)

const outages: Record<string, Intercept> = {
  down: () => hangUp,
  silent: () => silence,
  failing: () => Promise.reject(new Error('internal error')),
  /** The worst for a ballot: it lands, and the host is not told. */
  deaf: (_, forward) => forward().then(() => hangUp),
  'deaf to broadcasts': ({ method }, forward) =>
    method.startsWith('broadcast') ? forward().then(() => hangUp) : forward(),
}

const plan = fc.sample(
  fc.record({
    killed: fc.constantFrom([0], [1], [0], [1], [0, 1]),
    outage: fc.constantFrom(...Object.keys(outages)),
    cutOff: fc.subarray([0, 1]),
    followers: fc.array(fc.constantFrom('up', 'up', 'down', 'forgetful'), { minLength: 2, maxLength: 2 }),
    beforeMs: fc.nat(800),
    lastsMs: fc.nat(1200),
  }),
  { seed, numRuns: rounds, unbiased: true },
)

/** A host process with a node and a follower of its own. */
async function startSite(world: World, index: number, odds: Odds) {
  const node = await startNodeProxy(world.rpc)
  onTestFinished(node.close)
  const network = await startBadNetwork(node.url, seed + index, odds)
  onTestFinished(network.close)
  const spawn = () =>
    world.spawnHost(index, { chains: [{ ...world.chain.config, nodes: [network.url], timeoutMs: 3000 }] })
  let host = await spawn()
  const { url } = host
  const follower = await startFollower(url)
  onTestFinished(follower.close)
  const expectSound = () => {
    expect(host.child.exitCode, host.stderr).toBeNull()
    expect(host.stderr.split('\n').filter((line) => line.includes('"level":"error"'))).toEqual([])
  }
  const crash = async ({ posts }: Load) => {
    expectSound()
    await host.stop('SIGKILL')
    const acknowledged = posts.filter((post) => post.host === url).map(({ id }) => id)
    expectPostsOnDisk(join(world.dir, `host-${index}`), acknowledged)
    host = await spawn()
  }
  const suffer = async (load: Load, round: (typeof plan)[number]) => {
    const crashed = round.killed.includes(index) && sleep(round.beforeMs).then(() => crash(load))
    if (round.cutOff.includes(index)) node.intercept = outages[round.outage]
    follower.state = round.followers[index] ?? 'up'
    const mended = sleep(round.lastsMs).then(() => {
      Object.assign(node, { intercept: undefined, calls: [] })
      follower.state = 'up'
    })
    await Promise.all([crashed, mended])
  }
  return { url, follower, expectSound, suffer }
}

const timeout = 300_000 + rounds * 60_000

const title = `loses and doubles nothing in ${rounds} rounds of kills and outages (seed ${seed})`

it(title, { timeout }, () => playRounds(noOdds))

it(`${title}, through a bad network to wasmd with blocks of three seconds`, { timeout: 2 * timeout }, async () => {
  const chain = await startWasmd({ blockMs: 3000 })
  onTestFinished(chain.stop)
  await playRounds(usualOdds, chain)
})

async function playRounds(odds: Odds, chain?: LocalChain) {
  const { world, loadOn } = await startBusyCommunity(2, chain)
  const sites = await Promise.all([0, 1].map((index) => startSite(world, index, odds)))
  const [urls, followers] = [sites.map(({ url }) => url), sites.map(({ follower }) => follower)]
  const load = loadOn(urls)
  for (const round of plan) {
    await progress(load)
    await Promise.all(sites.map((site) => site.suffer(load, round)))
  }
  await progress(load)
  await load.finish()
  await expectNothingLostOrDoubled(world, load, urls, followers)
  for (const site of sites) site.expectSound()

  const received = followers.flatMap(({ received }) => received.map(({ id }) => id))
  const [deliveries, kills] = [new Set(received).size, plan.flatMap(({ killed }) => killed).length]
  const [ballots, posts, retries] = [load.ballots.length, load.posts.length, load.retries()]
  console.info({
    rounds,
    kills,
    ballots,
    posts,
    retries,
    deliveries,
    repeatedUnderTheSameId: received.length - deliveries,
  })
}
