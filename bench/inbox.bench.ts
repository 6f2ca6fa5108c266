// Signed inbox POSTs, beside Fedify. Both check signature, digest and key owner, and answer once the write is on disk.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { Pool } from 'undici'
import type { Scheme } from '../relay/federation/signatures/signature.ts'
import { startScriptedPeer } from '../test/support/fediverse/scripted-peer.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { startBuiltHost } from './publishing/built-host.ts'

interface Server {
  readonly file: string
  readonly origin: string
  readonly pool: Pool
  sent: number
}

const connections = 64
const context = ['https://www.w3.org/ns/activitystreams', 'https://w3id.org/security/v1']
// As Mastodon sends it.
const noteContext = [
  context[0],
  { ostatus: 'http://ostatus.org#', conversation: 'ostatus:conversation', sensitive: 'as:sensitive' },
]
const everyone = 'https://www.w3.org/ns/activitystreams#Public'

const dir = mkdtempSync(join(tmpdir(), 'fora-bench-'))
// Enough senders to stay under the limits on one account and one server.
const peers = await Promise.all(Array.from({ length: 8 }, startScriptedPeer))
const senders = peers.flatMap((peer) =>
  Array.from({ length: 16 }, (_, index) => ({ peer, ...peer.account(`user${index}`, { '@context': context }) })),
)
type Sender = (typeof senders)[number]

const serverAt = (origin: string, file: string): Server => ({
  file,
  origin,
  pool: new Pool(origin, { connections }),
  sent: 0,
})

const host = await startBuiltHost()
const post = await host.send()
const fora = serverAt(host.origin, host.file)
const fedifyFile = join(dir, 'fedify.sqlite')
const child = fork(new URL('./inbox/fedify.ts', import.meta.url), [fedifyFile])
const fedify = serverAt((await once(child, 'message'))[0], fedifyFile)

function reply({ peer, id: actor }: Sender): object {
  const id = peer.newId()
  const addressed = { to: [everyone], cc: [`${actor}/followers`], published: new Date().toISOString() }
  const content = `<p><span class="h-card"><a href="${post}" class="u-url mention">@<span>ada</span></a></span> Mine came up late this year, and the frost took half of them. Which kind did you sow?</p>`
  const object = {
    id,
    type: 'Note',
    attributedTo: actor,
    inReplyTo: post,
    sensitive: false,
    content,
    ...addressed,
  }
  return { '@context': noteContext, type: 'Create', object, ...addressed }
}

const like = (): object => ({ '@context': context[0], type: 'Like', object: post })

/** POSTs a second. Signing is done beforehand and not timed. */
async function rate(server: Server, count: number, make: (sender: Sender) => object, scheme: Scheme): Promise<number> {
  const requests = await Promise.all(
    Array.from({ length: count }, (_, index) => {
      const sender = senders[index % senders.length] as Sender
      return sender.sign(`${server.origin}/inbox`, make(sender), { scheme })
    }),
  )
  const connection = async (): Promise<void> => {
    for (let request = requests.pop(); request !== undefined; request = requests.pop()) {
      const { statusCode, body } = await server.pool.request({ ...request, path: '/inbox' })
      const answer = await body.text()
      if (statusCode !== 202) throw new Error(`${server.file} answered ${statusCode}: ${answer}`)
    }
  }
  server.sent += count
  return (count * 1000) / (await milliseconds(() => Promise.all(Array.from({ length: connections }, connection))))
}

/** A 202 is also the answer to an activity that was ignored. */
function checkStored({ file, sent }: Server, table: string): void {
  const db = new Sqlite(file, { readonly: true })
  const stored = db.prepare(`SELECT count(*) FROM ${table}`).pluck().get()
  db.close()
  if (stored !== sent) throw new Error(`${file} acted on ${stored} of ${sent} activities`)
}

try {
  const cases = [
    ['Inbox POSTs: replies, draft-cavage', reply, 'cavage'],
    ['Inbox POSTs: replies, RFC 9421', reply, 'rfc9421'],
    ['Inbox POSTs: likes, draft-cavage', like, 'cavage'],
  ] as const
  for (const [name, make, scheme] of cases) {
    const measures = [
      () => rate(fora, scaled(2000), make, scheme),
      () => rate(fedify, scaled(256), make, scheme),
    ] as const
    // The first round fetches the keys and warms the compiler.
    await interleaved(1, measures)
    const [ours, theirs] = await interleaved(3, measures)
    report({ name, unit: '/s', fora: ours, baseline: { name: 'Fedify', value: theirs }, target: { atLeast: 10 } })
  }
  checkStored(fora, 'inbox_memory')
  checkStored(fedify, 'received')
} finally {
  await Promise.all([fora.pool.destroy(), fedify.pool.destroy()])
  child.kill()
  await host.stop()
  await Promise.all(peers.map((peer) => peer.close()))
  rmSync(dir, { recursive: true, force: true })
}
