// A new host, `fora host` as it is shipped, copies a community. Then the two hosts each get five posts and reconcile.
import assert from 'node:assert/strict'
import { createPrivateKey, sign } from 'node:crypto'
import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import { parseMultikey } from '../protocol/keys.ts'
import { signObject } from '../protocol/objects/signed-object.ts'
import { databaseFile } from '../relay/database/open.ts'
import type { Host } from '../relay/host.ts'
import { PeerHost } from '../relay/replication/peer-host.ts'
import { RangeTree } from '../relay/replication/range-tree.ts'
import { Reconciler } from '../relay/replication/reconciler.ts'
import { startWorld } from '../test/support/world.ts'
import { report, scaled } from './harness.ts'
import { type Author, draftAt, fill, signPosts } from './post-corpus.ts'
import { spawnShippedHost } from './shipped-host.ts'

const size = scaled(100_000)
const posts = `${size.toLocaleString('en')} posts`
const founders = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`member${index}`, {}]))
const world = await startWorld({ founders, config: { syncMs: undefined, pollMs: undefined } })
const partsOf = ({ jobs, context }: Host) => ({ posts: jobs.posts, community: context.communities.get(world.did) })
const count = ({ context }: Host): unknown => context.db.prepare('SELECT count(*) FROM posts WHERE shown').pluck().get()

const old = world.hosts[0] as Host
// They sign with node:crypto, which is many times faster than a member's portable signer.
const people = Object.values(world.members).map(({ did, device: { publicKey }, secrets }): Author => {
  const x = Buffer.from(parseMultikey(publicKey).bytes).toString('base64url')
  const secret = createPrivateKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x, d: secrets.device.signing } })
  old.jobs.posts.store.authors.learnKeys(did, { [publicKey]: 'current' })
  return { did, key: { publicKey, sign: async (bytes) => sign(null, bytes, secret) } }
})
fill(partsOf(old), await signPosts(size, people, world.did))

const newcomer = await spawnShippedHost(world.hostConfig(1))
const copying = newcomer.process
const theirs = new Sqlite(databaseFile(join(world.dir, 'host-1')), { readonly: true })
while (
  !copying.stderr.includes('"reconciled"') ||
  theirs.prepare('SELECT max(seq) FROM objects').pluck().get() !== size
) {
  assert.equal(copying.child.exitCode, null, copying.stderr)
  await setTimeout(200)
}
const megabytes = newcomer.peakMegabytes()
theirs.close()
await copying.stop()
const progress = copying.stderr.match(/copying posts|reconciled/g)?.length
report({
  name: `Peak memory of a new host copying ${posts}, with ${progress} lines of progress`,
  unit: 'MB',
  fora: megabytes,
  baseline: { name: 'budget', value: 300 },
  target: { atMost: 1 },
})

// The differences lie far apart in time, which is the costly case.
const fresh = await world.startHost(1)
// Left running, they would agree by themselves, past the meter.
await Promise.all([old, fresh].map(({ jobs }) => jobs.replication.stop?.()))
for (let index = 0; index < 10; index++) {
  const [draft, { key }] = draftAt(Math.floor(((index + 0.5) * size) / 10), people)
  const statement = { kind: 'post', text: 'Only one host has this.' } as const
  const post = await signObject({ ...draft, community: world.did, statement }, key)
  fill(partsOf(index % 2 === 0 ? old : fresh), [post])
}
assert.deepEqual([count(old), count(fresh)], [size + 5, size + 5])

let bytes = 0
const meter = createServer((client) => {
  const server = connect(Number(new URL(old.context.origin).port), '127.0.0.1')
  for (const socket of [client, server]) socket.on('data', ({ length }) => (bytes += length)).on('error', () => {})
  client.pipe(server).pipe(client)
})
await once(meter.listen(0, '127.0.0.1'), 'listening')
const { posts: held, community } = partsOf(fresh)
const peer = new PeerHost(fresh.context.network, `http://127.0.0.1:${(meter.address() as AddressInfo).port}`, world.did)
await new Reconciler(held, community, new RangeTree(held.store.sql, community.id), peer).run({ listed: false })
assert.deepEqual([count(old), count(fresh)], [size + 10, size + 10])
report({
  name: `Two hosts with ${posts} that differ in 10 agree, HTTP included`,
  unit: 'kB',
  fora: bytes / 1000,
  baseline: { name: 'budget', value: 100 },
  target: { atMost: 1 },
})
await world.stop()
meter.close()
