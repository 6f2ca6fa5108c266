// A new host, in a process of its own, copies a community. Then the two hosts each get five posts and reconcile.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { Peer } from '../relay/replication/peer.ts'
import { RangeTree } from '../relay/replication/range-tree.ts'
import { Reconciler } from '../relay/replication/reconciler.ts'
import { report, scaled } from './harness.ts'
import { benchCommunity, draftAt, fill, scratchFiles, signPosts, startBenchHost } from './post-corpus.ts'

const size = scaled(100_000)
const posts = `${size.toLocaleString('en')} posts`
const { script, people } = benchCommunity()
const fileOf = scratchFiles()
const old = await startBenchHost(script, fileOf('old.sqlite'))
fill(old, await signPosts(size, people))

const program = fileURLToPath(new URL('copying-host.ts', import.meta.url))
const copying = [...process.execArgv, program, fileOf('new.sqlite'), old.origin, String(size)]
const lines = (await promisify(execFile)(process.execPath, copying)).stdout.trim().split('\n')
const progress = lines.filter((line) => /copying posts|reconciled/.test(line)).length
assert(progress > 0)
report({
  name: `Peak memory of a new host copying ${posts}, with ${progress} lines of progress`,
  unit: 'MB',
  fora: Number(lines.at(-1)) / 1e6,
  baseline: { name: 'budget', value: 300 },
  target: { atMost: 1 },
})

// The differences lie far apart in time, which is the costly case.
const fresh = await startBenchHost(script, fileOf('new.sqlite'))
// Left running, they would agree by themselves, past the meter.
await Promise.all([old, fresh].map(({ replication }) => replication.stop?.()))
for (let index = 0; index < 10; index++) {
  const [{ published }, person] = draftAt(Math.floor(((index + 0.5) * size) / 10), people)
  await (index % 2 === 0 ? old : fresh).copy(await person.post('Only one host has this.', {}, { published }))
}

assert.deepEqual([old.count(), fresh.count()], [size + 5, size + 5])

let bytes = 0
const meter = createServer((client) => {
  const server = connect(old.port, '127.0.0.1')
  for (const socket of [client, server]) socket.on('data', ({ length }) => (bytes += length)).on('error', () => {})
  client.pipe(server).pipe(client)
})
await once(meter.listen(0, '127.0.0.1'), 'listening')
const { community, context } = fresh
const peer = new Peer(context.network, `http://127.0.0.1:${(meter.address() as AddressInfo).port}`, community.did)
await new Reconciler(fresh.posts, community, new RangeTree(fresh.posts.store.sql, community.id), peer).run({
  listed: false,
})
assert.deepEqual([old.count(), fresh.count()], [size + 10, size + 10])
report({
  name: `Two hosts with ${posts} that differ in 10 agree, HTTP included`,
  unit: 'kB',
  fora: bytes / 1000,
  baseline: { name: 'budget', value: 100 },
  target: { atMost: 1 },
})
await fresh.stop()
await old.stop()
meter.close()
