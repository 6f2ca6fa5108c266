// On wasmd, with proofs and a host's default settings: from the block with the deciding vote to a follower's inbox.
import { setTimeout as sleep } from 'node:timers/promises'
import { submitMessage } from '../chain-client/transactions/submit.ts'
import { startWasmd } from '../localnet/wasmd/start.ts'
import { hostConfigSchema } from '../relay/config.ts'
import { foundBareCommunity } from '../test/support/chain/bare-community.ts'
import { startScriptedPeer } from '../test/support/fediverse/scripted-peer.ts'
import { startBareHost } from '../test/support/hosts/bare-host.ts'
import { median, report, scaled } from './harness.ts'

const local = await startWasmd({ blockMs: 1000 })
const community = await foundBareCommunity(local, 1)
const peer = await startScriptedPeer()
const host = await startBareHost(community.did, {
  chains: [local.config],
  mnemonic: local.mnemonics[1] as string,
  allowHosts: [peer.host],
  pollMs: hostConfigSchema.shape.pollMs.parse(undefined),
})

/** When each block first showed at the node. */
const seenAt = new Map<number, number>()
let watching = true
const watched = (async () => {
  for (; watching; await sleep(10)) {
    const { height } = await community.chain.latest()
    if (!seenAt.has(height)) seenAt.set(height, performance.now())
  }
})()

async function arrivalOf(text: string): Promise<number> {
  for (const giveUp = performance.now() + 60_000; performance.now() < giveUp; await sleep(2)) {
    if (peer.delivered.splice(0).some((activity) => JSON.stringify(activity).includes(text))) return performance.now()
  }
  throw new Error(`Nothing with ${text} reached the follower.`)
}

try {
  await host.ready()
  const { urls } = host.community()
  await peer.account('follower').send(`${urls.group}/inbox`, { type: 'Follow', object: urls.group })
  await arrivalOf('Accept')
  const delays: number[] = []
  for (let round = 0; round < Math.max(3, scaled(15)); round++) {
    const proposal = await community.propose(`Round ${round}`)
    const ballot = await community.sign(0, { vote: { proposal, choice: 'yes' } })
    // Sent straight to the chain, so that the host has to find out by itself.
    const [{ height }, arrived] = await Promise.all([
      submitMessage(community.sender, community.address, ballot),
      arrivalOf(urls.decision(proposal)),
    ])
    delays.push(arrived - (seenAt.get(height) ?? Number.NaN))
  }
  const times = [...seenAt.values()]
  const interval = median(times.slice(1).map((time, index) => time - (times[index] as number)))
  const against = { unit: 'ms', baseline: { name: 'block interval', value: interval }, target: { atMost: 2 } }
  report({ name: "From the deciding block to a follower's inbox, median", fora: median(delays), ...against })
  report({ name: `The same, slowest of ${delays.length}`, fora: Math.max(...delays), ...against })
} finally {
  watching = false
  await watched
  await host.stop()
  await Promise.all([peer.close(), local.stop()])
}
