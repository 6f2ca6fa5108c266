// On wasmd with blocks a second apart, with proofs and default settings: a host of one community, and one of a thousand.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { connectChain } from '../chain-client/chain.ts'
import { openSender } from '../chain-client/transactions/sender.ts'
import { submitMessage } from '../chain-client/transactions/submit.ts'
import { localHostConfig } from '../localnet/local-host.ts'
import { type Did, parseContractDid } from '../protocol/did.ts'
import { type Receipt, signMessage } from '../protocol/message.ts'
import { type Voter, withHash } from '../test/support/chain/bare-community.ts'
import { startNodeProxy } from '../test/support/chain/node-proxy.ts'
import { startScriptedPeer } from '../test/support/fediverse/scripted-peer.ts'
import { quietPort } from '../test/support/ports.ts'
import { members, startManyCommunities } from './communities/many-communities.ts'
import { requestRate } from './communities/request-rate.ts'
import { interleaved, median, milliseconds, report, reportAlone, scaled } from './harness.ts'
import { scratchFiles } from './post-corpus.ts'
import { type ShippedHost, spawnShippedHost } from './shipped-host.ts'

const count = scaled(1000)
const many = `${count.toLocaleString('en')} communities`
const { local, dids: all } = await startManyCommunities(count + 1, 1000)
const [foreign, ...dids] = all as [Did, ...Did[]]
const chain = connectChain(local.config)
const sender = await openSender(chain, local.mnemonics[0] as string)
const fileOf = scratchFiles()
const peer = await startScriptedPeer()
const opened: (() => unknown)[] = [local.stop, peer.close]

async function send(did: Did, action: unknown): Promise<Receipt> {
  const [{ did: signer, key }] = members as [Voter]
  const to = parseContractDid(did)
  return submitMessage(sender, to.contract, await signMessage({ to, signer, action, now: Date.now() }, key))
}

/** A host with a counting proxy of its own. `start` resolves once all its logs are proved up to the present. */
async function siteOf(name: string, communities: Did[]) {
  const node = await startNodeProxy(local.config.nodes[0] as string)
  opened.push(node.close)
  const base = localHostConfig(local, communities[0] as Did, fileOf(name), await quietPort(), 1)
  const config = {
    ...base,
    communities,
    chains: [{ ...local.config, nodes: [node.url] }],
    pollMs: undefined,
    syncMs: undefined,
  }
  const start = async (): Promise<ShippedHost> => {
    const { height } = await chain.latest()
    const host = await spawnShippedHost(config)
    opened.push(() => host.process.stop())
    const isCurrent = ({ logs }: { logs: { height?: number }[] }): boolean =>
      logs.length > communities.length && logs.every((log) => (log.height ?? 0) >= height - 1)
    while (!isCurrent(await (await fetch(`${host.url}/healthz`)).json())) await sleep(100)
    return host
  }
  const site = { node, start, host: await start() }
  return site
}

type Site = Awaited<ReturnType<typeof siteOf>>

async function idle(sites: readonly Site[], ms: number) {
  const note = async () => ({
    height: (await chain.latest()).height,
    at: performance.now(),
    sites: sites.map(({ node, host }) => ({ calls: node.calls.length, cpuMs: host.cpuMs() })),
  })
  const before = await note()
  await sleep(ms)
  const after = await note()
  return after.sites.map(({ calls, cpuMs }, index) => {
    const requests = calls - (before.sites[index]?.calls ?? 0)
    const cpu = (100 * (cpuMs - (before.sites[index]?.cpuMs ?? 0))) / (after.at - before.at)
    return {
      cpu,
      perBlock: requests / (after.height - before.height),
      perSecond: (requests * 1000) / (after.at - before.at),
    }
  })
}

async function arrivalOf(text: string): Promise<number> {
  for (const giveUp = performance.now() + 60_000; performance.now() < giveUp; await sleep(2)) {
    if (peer.delivered.splice(0).some((activity) => JSON.stringify(activity).includes(text))) return performance.now()
  }
  throw new Error(`Nothing with ${text} reached the follower.`)
}

/** Each ballot goes straight to the chain, so that the host has to find out by itself. */
async function decisionDelays({ url }: ShippedHost): Promise<{ delays: number[]; interval: number }> {
  const seenAt = new Map<number, number>()
  const delays: number[] = []
  const rounds = 7
  const watching = (async () => {
    for (; delays.length < rounds; await sleep(20)) {
      const { height } = await chain.latest()
      if (!seenAt.has(height)) seenAt.set(height, performance.now())
    }
  })()
  const served: { did: Did; url: string }[] = await (await fetch(`${url}/api/v1/communities`)).json()
  while (delays.length < rounds) {
    const { did, url: group } = served[(delays.length * 389) % served.length] as { did: Did; url: string }
    await peer.account(`follower${delays.length}`).send(`${group}/inbox`, { type: 'Follow', object: group })
    await arrivalOf('Accept')
    const { proposal } = await send(did, { propose: { title: 'Timed' } })
    const ballot = await withHash(chain, parseContractDid(did).contract, { vote: { proposal, choice: 'yes' } })
    const [{ height }, arrived] = await Promise.all([
      send(did, ballot),
      arrivalOf(`${group}/proposals/${proposal}/decision`),
    ])
    delays.push(arrived - (seenAt.get(height) ?? Number.NaN))
  }
  await watching
  const times = [...seenAt.values()]
  return { delays, interval: median(times.slice(1).map((time, index) => time - (times[index] as number))) }
}

const budget = (value: number) => ({ baseline: { name: 'budget', value }, target: { atMost: 1 } }) as const
const beside = (name: string, value: number, atMost: number) => ({ baseline: { name, value }, target: { atMost } })

try {
  const one = await siteOf('one', dids.slice(0, 1))
  const began = performance.now()
  const thousand = await siteOf('many', dids)
  reportAlone(`A new host proving and storing ${many}`, (performance.now() - began) / 1000, 's')
  const sites = [one, thousand] as const

  // What a start leaves to do, such as compiling and collecting garbage, is not idleness.
  await sleep(20_000)
  const [alone, among] = await idle(sites, 30_000)
  let isBusy = true
  const writing = (async () => {
    while (isBusy) await send(foreign, { replace_key: { key: members[0]?.key.publicKey } })
  })()
  const [busyAlone, busyAmong] = await idle(sites, 20_000)
  isBusy = false
  await writing
  if (!alone || !among || !busyAlone || !busyAmong) throw new Error('A host was not measured.')
  report({ name: 'Requests of an idle host', unit: 'a block', fora: alone.perBlock, ...budget(2) })
  report({ name: 'The same', unit: 'a second', fora: alone.perSecond, ...budget(2) })
  report({
    name: `The same with ${many}`,
    unit: 'a block',
    fora: among.perBlock,
    ...beside('with one', alone.perBlock, 3),
  })
  report({
    name: "Requests while another's contract changes in every block",
    unit: 'a block',
    fora: busyAlone.perBlock,
    ...budget(2),
  })
  report({
    name: `The same with ${many}`,
    unit: 'a block',
    fora: busyAmong.perBlock,
    ...beside('with one', busyAlone.perBlock, 3),
  })
  report({ name: 'CPU of an idle host', unit: '% of a core', fora: alone.cpu, ...budget(1) })
  report({ name: `The same with ${many}`, unit: '% of a core', fora: among.cpu, ...budget(1) })

  const { delays, interval } = await decisionDelays(thousand.host)
  const inBlocks = { unit: 'ms', ...beside('block interval', interval, 3) }
  report({
    name: `From the deciding block to a follower's inbox, with ${many}, median`,
    fora: median(delays),
    ...inBlocks,
  })
  report({ name: `The same, slowest of ${delays.length}`, fora: Math.max(...delays), ...inBlocks })
  report({
    name: `Peak memory with ${many} of 50 members`,
    unit: 'MB',
    fora: thousand.host.peakMegabytes(),
    ...budget(512),
  })

  const document = `${one.host.url}/1.0/identifiers/${dids[0]}`
  const bytes = Buffer.from(await (await fetch(document)).arrayBuffer())
  writeFileSync(fileOf('document.json'), bytes)
  const bare = fork(new URL('communities/bare-node.ts', import.meta.url), [fileOf('document.json')])
  opened.push(() => bare.disconnect())
  const [bareUrl] = await once(bare, 'message')
  const [rate, bareRate] = await interleaved(5, [() => requestRate(document, 1000), () => requestRate(bareUrl, 1000)])
  report({
    name: `Serving the current document of 50 members (${Math.round(bytes.length / 1000)} kB)`,
    unit: '/s',
    fora: rate,
    baseline: { name: 'bare Node', value: bareRate },
    target: { atLeast: 0.333 },
  })

  const restart = (site: Site) => async (): Promise<number> => {
    await site.host.process.stop()
    return milliseconds(async () => Object.assign(site, { host: await site.start() }))
  }
  const [restartOne, restartMany] = await interleaved(3, [restart(one), restart(thousand)])
  report({
    name: `Restart with ${many}, until all are proved again`,
    unit: 'ms',
    fora: restartMany,
    ...beside('with one', restartOne, 5),
  })
} finally {
  for (const close of opened.reverse()) await close()
}
