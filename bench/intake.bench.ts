// Posts pushed over HTTP until the host has acknowledged them, on disk, beside one core that only checks signatures.
import assert from 'node:assert/strict'
import { createPublicKey, verify } from 'node:crypto'
import { parseMultikey } from '../protocol/keys.ts'
import { parseObject } from '../protocol/objects/signed-object.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { benchCommunity, scratchFiles, signPosts, startBenchHost } from './post-corpus.ts'

const [rounds, perRound, batchSize, senders] = [5, scaled(6000), 500, 3]
const { script, people } = benchCommunity()
const posts = await signPosts(rounds * perRound, people)
const host = await startBenchHost(script, scratchFiles()('host.sqlite'))

const checks = posts.slice(0, perRound).map(({ activity, key }) => {
  const x = Buffer.from(parseMultikey(key).bytes).toString('base64url')
  return { ...parseObject(activity), key: createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } }) }
})

async function verifying(): Promise<number> {
  const elapsed = await milliseconds(() => {
    for (const { signedBytes, key, signature } of checks) assert(verify(null, signedBytes, key, signature))
  })
  return (perRound * 1000) / elapsed
}

async function pushing(): Promise<number> {
  const objects = posts.splice(0, perRound).map(({ activity }) => activity)
  const bodies: string[] = []
  while (objects.length > 0) bodies.push(JSON.stringify({ objects: objects.splice(0, batchSize) }))
  const send = async (): Promise<void> => {
    for (let body = bodies.shift(); body !== undefined; body = bodies.shift()) {
      assert.equal((await host.ask('replication/objects', { body })).http, 200)
    }
  }
  return (perRound * 1000) / (await milliseconds(() => Promise.all(Array.from({ length: senders }, send))))
}

const [fora, baseline] = await interleaved(rounds, [pushing, verifying])
assert.equal(host.posts.store.sql.value('SELECT count(*) FROM posts WHERE shown'), rounds * perRound)
await host.stop()
report({
  name: `Taking in signed posts durably, in batches of ${batchSize}`,
  unit: 'posts/s',
  fora,
  baseline: { name: 'one core verifying them', value: baseline },
  target: { atLeast: 0.5 },
})
