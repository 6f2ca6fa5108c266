// A host of 10,000 members and 100,000 log entries, as built, in a process of its own; and one of ten times that.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { request } from 'undici'
import { localHostConfig } from '../localnet/local-host.ts'
import { foldCommunity } from '../protocol/community/fold.ts'
import { resolveCommunity } from '../protocol/resolution/from-log.ts'
import { databaseFile, openDatabase } from '../relay/database/open.ts'
import { FollowedLog } from '../relay/watcher/followed-log.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { type LargeCommunity, startLargeCommunity } from './scale/large-community.ts'
import { type ShippedHost, spawnShippedHost } from './shipped-host.ts'

const [members, entries] = [scaled(10_000), scaled(100_000)]
const root = mkdtempSync(join(tmpdir(), 'fora-bench-'))
const opened: (() => unknown)[] = [() => rmSync(root, { recursive: true, force: true })]
const budget = (value: number) => ({ baseline: { name: 'budget', value }, target: { atMost: 1 } }) as const

interface Fixture extends LargeCommunity {
  readonly dir: string
}

interface Figures {
  readonly catchUpMs: number
  readonly length: number
  /** The host's and the bare route's. */
  readonly rates: readonly [number, number]
  readonly waits: readonly [number, number]
  readonly megabytes: number
  readonly restartMs: number
}

async function setUp(name: string, members: number, entries: number): Promise<Fixture> {
  const community = await startLargeCommunity(join(root, name, 'chain'), members, entries)
  opened.push(community.chain.stop)
  return { ...community, dir: join(root, name, 'host') }
}

async function get(url: string): Promise<number> {
  const { statusCode, body } = await request(url)
  for await (const _ of body);
  return statusCode
}

/** Resolves once the host serves the community. */
async function start({ chain, did, dir }: Fixture): Promise<ShippedHost & { document: string; ms: number }> {
  const began = performance.now()
  const host = await spawnShippedHost({ ...localHostConfig(chain, did, dir, 0, 1), pollMs: undefined })
  opened.push(() => host.process.stop())
  await host.caughtUp()
  return { ...host, document: `${host.url}/1.0/identifiers/${did}`, ms: performance.now() - began }
}

async function rate(url: string, count: number): Promise<number> {
  const connection = async (): Promise<void> => {
    for (let done = 0; done < count / 8; done++) if ((await get(url)) !== 200) throw new Error(`${url} failed`)
  }
  return (count * 1000) / (await milliseconds(() => Promise.all(Array.from({ length: 8 }, connection))))
}

/** The longest wait for a small answer while large ones are being made, and how long one of those takes. */
async function stall({ heightAt }: Fixture, url: string, document: string, seq: number): Promise<[number, number]> {
  const round = async (): Promise<[number, number]> => {
    let large: number | undefined
    const asking = milliseconds(() => get(`${document}?versionId=${heightAt(seq)}`)).then((ms) => (large = ms))
    let worst = 0
    while (large === undefined) worst = Math.max(worst, await milliseconds(() => get(`${url}/healthz`)))
    return [worst, await asking]
  }
  const rounds: [number, number][] = []
  while (rounds.length < 9) rounds.push(await round())
  return rounds.sort((a, b) => a[0] - b[0])[4] as [number, number]
}

/** Resolving the height of an entry, with nothing cached but by SQLite, and `JSON.stringify` of that document. */
function resolving(
  { dir, did, heightAt }: Fixture,
  seq: number,
): readonly [() => Promise<number>, () => Promise<number>] {
  const db = openDatabase(databaseFile(dir))
  opened.push(() => db.close())
  const log = new FollowedLog(db, did, foldCommunity)
  const resolve = (): string => resolveCommunity(did, log, { height: heightAt(seq) }).text()
  const document = JSON.parse(resolve())
  // V8 joins a string's pieces only when it is first read.
  return [
    () => milliseconds(() => resolve().charCodeAt(0)),
    () => milliseconds(() => JSON.stringify(document).charCodeAt(0)),
  ]
}

async function serveAndRestart(fixture: Fixture, size: number): Promise<Figures> {
  const first = await start(fixture)
  const bytes = Buffer.from(await (await fetch(first.document)).arrayBuffer())
  writeFileSync(join(root, 'document.json'), bytes)
  const bare = fork(new URL('scale/bare-server.ts', import.meta.url), [join(root, 'document.json')])
  const [bareUrl] = await once(bare, 'message')
  const count = Math.ceil((160 * entries) / size / 8) * 8
  const rates = await interleaved(5, [() => rate(first.document, count), () => rate(bareUrl, count)])
  bare.disconnect()
  const waits = await stall(fixture, first.url, first.document, size * 0.9)
  const megabytes = first.peakMegabytes()
  await first.process.stop()
  const restart = async (): Promise<number> => {
    const again = await start(fixture)
    await again.process.stop()
    return again.ms
  }
  const [restartMs] = await interleaved(3, [restart])
  return { catchUpMs: first.ms, length: bytes.length, rates, waits, megabytes, restartMs }
}

try {
  const fixture = await setUp('usual', members, entries)
  const usual = await serveAndRestart(fixture, entries)
  const longer = await setUp('longer', members, entries * 5)
  await (await start(longer)).process.stop()
  const tenfoldFixture = await setUp('tenfold', members * 10, entries * 10)
  const tenfold = await serveAndRestart(tenfoldFixture, entries * 10)
  const [past, stringify, pastLater, pastTenfold] = await interleaved(15, [
    ...resolving(fixture, entries * 0.9),
    resolving(longer, entries * 0.9)[0],
    resolving(tenfoldFixture, entries * 9)[0],
  ])

  const beside = (name: string, value: number, atMost: number) => ({ baseline: { name, value }, target: { atMost } })
  const size = `${(usual.length / 1e6).toFixed(1)} MB`
  report({ name: 'Resolving a past height', unit: 'ms', fora: past, ...beside('`JSON.stringify`', stringify, 3) })
  report({
    name: 'The same height, with five times the history',
    unit: 'ms',
    fora: pastLater,
    ...beside('before', past, 1.2),
  })
  report({
    name: `Serving the current document (${size})`,
    unit: '/s',
    fora: usual.rates[0],
    baseline: { name: 'bare Hono', value: usual.rates[1] },
    target: { atLeast: 0.5 },
  })
  report({ name: "A host's peak memory, catching up and serving", unit: 'MB', fora: usual.megabytes, ...budget(256) })
  report({ name: 'Restart', unit: 'ms', fora: usual.restartMs, ...budget(2000) })
  const [wait, large] = tenfold.waits
  report({
    name: 'Longest wait beside a large request, at ten times the size',
    unit: 'ms',
    fora: wait,
    ...beside('that request', large, 0.25),
  })
  for (const [name, unit, fora, before] of [
    ['catching up', 's', tenfold.catchUpMs / 1000, usual.catchUpMs / 1000],
    ['resolving a past height', 'ms', pastTenfold, past],
    ['peak memory', 'MB', tenfold.megabytes, usual.megabytes],
    ['restart', 'ms', tenfold.restartMs, usual.restartMs],
  ] as const) {
    report({ name: `Ten times the size: ${name}`, unit, fora, ...beside('at the usual size', before, 10) })
  }
} finally {
  for (const close of opened.reverse()) await close()
}
