// Pages of the feed and of members' notifications over HTTP, in a small community and a large one.

import assert from 'node:assert/strict'
import { writeActivity } from '../protocol/objects/activity.ts'
import type { Activity } from '../protocol/objects/activity-schema.ts'
import { objectId } from '../protocol/objects/ids.ts'
import { restoreObject, type SignedObject } from '../protocol/objects/signed-object.ts'
import { nativeDigest } from '../relay/authentication/signatures.ts'
import { createNotifications } from '../relay/notifications/notifications.ts'
import { seededRandom } from '../test/support/hosts/scripted-community.ts'
import type { ScriptedHost } from '../test/support/hosts/scripted-host.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { benchCommunity, draftAt, fill, isReply, scratchFiles, startBenchHost } from './post-corpus.ts'

const [few, many, pagesPerRound] = [scaled(10_000), scaled(1_000_000), 100]
const { script, people } = benchCommunity()
const readers = people.slice(0, 10)
const fileOf = scratchFiles()
const random = seededRandom(2)
// Reading checks no signature, so each member's posts share one proof. That saves minutes of signing.
const proofs = new Map(
  await Promise.all(people.map(async (each) => [each, (await each.post('x')).activity.proof] as const)),
)

async function hostOf(size: number): Promise<ScriptedHost> {
  const host = await startBenchHost(script, fileOf(`${size}.sqlite`), {
    more: (context, { posts, authenticate }) => [createNotifications(context, posts.store, authenticate)],
  })
  const batch: SignedObject[] = []
  for (let index = 0, last = ''; index < size; index++) {
    const [draft, person] = draftAt(index, people, isReply(index) ? last : undefined)
    last = objectId(draft.published, nativeDigest(String(index)))
    batch.push(restoreObject(last, { ...writeActivity(draft), proof: proofs.get(person) } as Activity))
    if (batch.length === 10_000 || index === size - 1) fill(host, batch.splice(0))
  }
  // Each reply is an unread notification for one of ten members, so their lists grow with the community.
  const { sql, authors } = host.posts.store
  const notify = `INSERT INTO notifications (member, kind, subject, actor, time)
    SELECT ?, 'reply', id, author, ? FROM posts WHERE parent IS NOT NULL AND (time / 30011) % 10 = ?`
  for (const [index, { did }] of readers.entries())
    sql.run(notify, authors.member(host.community, did), Date.now(), index)
  sql.run(
    'REPLACE INTO notification_cursors VALUES (?, ?, ?)',
    host.community.id,
    script.height,
    host.posts.changes.head(host.community),
  )
  return host
}

type Read = (host: ScriptedHost, size: number, turn: number) => Promise<{ items: unknown[] }>

const somewhere = (size: number): number => draftAt(40 + Math.floor(random() * (size - 40)), people)[0].published
const lists: Record<string, Read> = {
  'A page of the feed': (host, size) => host.ask(`feed?after=${somewhere(size)}_`),
  'A page of threads by their latest reply': (host, size) => host.ask(`feed?order=active&after=${somewhere(size)}_`),
  "A member's notifications, with the unread count,": (host, _, turn) =>
    host.ask('notifications', { as: readers[turn % 10] }),
}

async function pageCost(read: Read, host: ScriptedHost, size: number): Promise<number> {
  const elapsed = await milliseconds(async () => {
    for (let turn = 0; turn < pagesPerRound; turn++) assert.equal((await read(host, size, turn)).items.length, 20)
  })
  return elapsed / pagesPerRound
}

const [small, large] = [await hostOf(few), await hostOf(many)]
for (const [name, read] of Object.entries(lists)) {
  const [fora, baseline] = await interleaved(11, [() => pageCost(read, large, many), () => pageCost(read, small, few)])
  report({
    name: `${name} among ${many.toLocaleString('en')} posts`,
    unit: 'ms',
    fora,
    baseline: { name: `among ${few.toLocaleString('en')}`, value: baseline },
    target: { atMost: 1.5 },
  })
}
await Promise.all([small.stop(), large.stop()])
