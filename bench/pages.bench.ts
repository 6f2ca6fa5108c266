// What a page weighs when every text on it is at its limit, and what pages cost in a large community and a small one.
import assert from 'node:assert/strict'
import { pino } from 'pino'
import { holdVote, type LocalMember } from '../localnet/founding.ts'
import { localHostConfig } from '../localnet/local-host.ts'
import { accessThroughHosts } from '../member-client/access.ts'
import { HostPool } from '../member-client/hosts.ts'
import { post, setProfile } from '../member-client/social/writing.ts'
import { limits } from '../protocol/limits.ts'
import { startHost } from '../relay/host.ts'
import { seededRandom } from '../test/support/hosts/scripted-community.ts'
import { quietPort } from '../test/support/ports.ts'
import { picture, startSite } from '../test/web/site.ts'
import { bytesToRead, download } from '../test/web/weight.ts'
import { createPages } from '../web/app.ts'
import { PartialCommunity } from '../web/browser/client/partial-community.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { scratchFiles } from './post-corpus.ts'
import { startLargeCommunity } from './scale/large-community.ts'

const random = seededRandom(1)
const fileOf = scratchFiles()

type Writer = (length: number) => string

/** Few words are common and many are rare, as in real text. */
const words: Writer = (length) =>
  Array.from({ length: length / 2 }, () => (Math.floor(20_000 ** random()) * 7919).toString(36))
    .join(' ')
    .slice(0, length)
    .trim()

/** Three bytes a character, which hardly compress. */
const noise: Writer = (length) =>
  String.fromCharCode(...Array.from({ length }, () => 0x4e00 + Math.floor(random() * 20_000)))

async function heaviestPage(write: Writer): Promise<{ path: string; bytes: number }> {
  const site = await startSite()
  try {
    const { community, members } = site
    const writers = await Promise.all(Object.keys(members).map(site.participant))
    const writer = (index: number) => writers[index % writers.length] as (typeof writers)[number]
    const [title, note] = [limits.titleLength.value, limits.noteLength.value]
    for (const each of writers) await setProfile(each, { name: write(title), summary: write(note) })
    const newRules = (length: number) => [{ set_rules: { rules: Array.from({ length }, () => write(500)) } }]
    // In Chinese, this is all that fits in one signed message.
    const proposal = { title: write(title), text: write(10_000), actions: newRules(22) }
    const id = await holdVote(community, members.alice as LocalMember, proposal, [])
    await site.pass(newRules(29), write(title))
    await site.settled()
    for (const each of writers) await each.community.refresh()
    let thread = ''
    for (let index = 0; index < 21; index++) {
      const images = [{ bytes: picture(), alt: write(note) }]
      thread = (await post(writer(index), { title: write(title), text: write(limits.postLength.value - note), images }))
        .id
    }
    for (const parent of [thread, `proposal-${id}`]) {
      for (let index = 0; index < 21; index++) await post(writer(index), { text: write(1900) }, parent)
    }
    const paths = [
      '',
      `/posts/${thread}`,
      `/proposals/${id}`,
      '/proposals/2',
      '/members/alice',
      '/rules',
      '/history/compare',
    ]
    const pages = await Promise.all(paths.map(async (path) => ({ path, bytes: await bytesToRead(site.url(path)) })))
    return pages.reduce((heaviest, page) => (page.bytes > heaviest.bytes ? page : heaviest))
  } finally {
    await site.stop()
  }
}

/** A host of a community with ten log entries for each member, and never too few to fill each list's page. */
async function startCommunity(members: number) {
  const entries = Math.max(10 * members, 3000)
  const { chain, did } = await startLargeCommunity(fileOf(`chain-${members}`), members, entries)
  const config = { ...localHostConfig(chain, did, fileOf(`host-${members}`), await quietPort(), 1), pollMs: 5000 }
  const host = await startHost(config, { log: pino({ level: 'silent' }), pages: createPages })
  await host.ready()
  const { slug, view } = host.context.communities.get(did)
  const heights = view()
    .proposals({ limit: 30 })
    .flatMap(({ decision }) => decision?.height ?? [])
  const height = (turn: number): number => heights[turn % heights.length] as number
  const decidedAt = (id: number): number => view().proposal(id)?.decision?.height ?? 0
  const member = (turn: number): string => `gardener_${(turn * 7919) % (members >> 1)}`
  const pages: Record<string, (turn: number) => string> = {
    front: () => '',
    members: (turn) => `/members?after=${member(turn)}`,
    'past members': (turn) => `/members?at=${height(turn)}`,
    member: (turn) => `/members/${member(turn)}`,
    proposals: () => '/proposals',
    proposal: (turn) => `/proposals/${1 + (turn % 30)}`,
    officers: () => '/officers',
    pending: () => '/pending',
    rules: () => '/rules',
    hosts: () => '/hosts',
    history: () => '/history',
    'whole history': () => '/history?show=all',
    'a past moment': (turn) => `/history/${height(turn)}`,
    'before and after': (turn) => `/history/compare?from=${height(turn) - 1}&to=${height(turn)}`,
    'the founding and today': (turn) => `/history/compare?from=${view().summary.founded.height}&to=${height(turn)}`,
    'past proposals': (turn) => `/proposals?at=${decidedAt(26 + (turn % 5))}`,
    moderation: () => '/moderation',
  }
  const timer = (pathAt: (turn: number) => string) => {
    let turn = 0
    return (): Promise<number> =>
      milliseconds(async () => assert.equal((await download(`${host.url}/c/${slug}${pathAt(turn++)}`)).status, 200))
  }
  return {
    timers: Object.entries(pages).map(([name, pathAt]) => ({ name, time: timer(pathAt) })),
    /** What a page's script downloads to learn who a handle is, as before a message or a proposal. */
    async scriptBytes(): Promise<number> {
      let bytes = 0
      const counting: typeof fetch = async (url, init) => {
        const response = await fetch(url, init)
        bytes += (await response.clone().arrayBuffer()).byteLength
        return response
      }
      const partial = new PartialCommunity(accessThroughHosts(new HostPool([host.url], { fetch: counting })), did)
      assert.ok(await partial.read(() => partial.view().memberByHandle(member(1))))
      return bytes
    },
    stop: () => host.stop().then(chain.stop),
  }
}

for (const [name, write] of [
  ['words', words],
  ['random Chinese characters', noise],
] as const) {
  const { path, bytes } = await heaviestPage(write)
  report({
    name: `The heaviest reading page (\`${path.replace(/[0-9a-f]{64}|\d+/, '…') || '/'}\`), filled with ${name}`,
    unit: 'kB',
    fora: bytes / 1000,
    baseline: { name: 'budget', value: 100 },
    target: { atMost: 1 },
  })
}

const many = Math.max(101, scaled(10_000))
const [small, large] = [await startCommunity(100), await startCommunity(many)]
const beside = (value: number) => ({ baseline: { name: 'at 100', value }, target: { atMost: 1.5 } })
const size = `${many.toLocaleString('en')} members`
try {
  const costs = []
  for (const [index, { name, time }] of large.timers.entries()) {
    const [fora, baseline] = await interleaved(101, [time, small.timers[index]?.time as typeof time])
    costs.push({ name, fora, baseline })
  }
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length
  const worst = costs.reduce((a, b) => (a.fora / a.baseline > b.fora / b.baseline ? a : b))
  report({
    name: `A page at ${size}, mean of ${costs.length} kinds`,
    unit: 'ms',
    fora: mean(costs.map(({ fora }) => fora)),
    ...beside(mean(costs.map(({ baseline }) => baseline))),
  })
  for (const { name, fora, baseline } of costs.filter(({ name }) => /past proposals|and today/.test(name))) {
    report({ name: `Of those, ${name}`, unit: 'ms', fora, ...beside(baseline) })
  }
  report({ name: `The kind that grows most (${worst.name})`, unit: 'ms', fora: worst.fora, ...beside(worst.baseline) })
  report({
    name: `What a page's script fetches to act, at ${size}`,
    unit: 'bytes',
    fora: await large.scriptBytes(),
    ...beside(await small.scriptBytes()),
  })
} finally {
  await Promise.all([small.stop(), large.stop()])
}
