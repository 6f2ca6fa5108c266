// Pages of the feed over HTTP, from places all through a small community and a large one.
import assert from 'node:assert/strict'
import { writeActivity } from '../protocol/objects/activity.ts'
import type { Activity } from '../protocol/objects/activity-schema.ts'
import { objectId } from '../protocol/objects/ids.ts'
import { restoreObject, type SignedObject } from '../protocol/objects/signed-object.ts'
import { nativeDigest } from '../relay/authentication/signatures.ts'
import { seededRandom } from '../test/support/hosts/scripted-community.ts'
import type { ScriptedHost } from '../test/support/hosts/scripted-host.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { benchCommunity, draftAt, fill, isReply, scratchFiles, startBenchHost } from './post-corpus.ts'

const [few, many, pagesPerRound] = [scaled(10_000), scaled(1_000_000), 100]
const { script, people } = benchCommunity()
const fileOf = scratchFiles()
const random = seededRandom(2)
// Reading checks no signature, so each member's posts share one proof. That saves minutes of signing.
const proofs = new Map(
  await Promise.all(people.map(async (each) => [each, (await each.post('x')).activity.proof] as const)),
)

async function hostOf(size: number): Promise<ScriptedHost> {
  const host = await startBenchHost(script, fileOf(`${size}.sqlite`))
  const batch: SignedObject[] = []
  for (let index = 0, last = ''; index < size; index++) {
    const [draft, person] = draftAt(index, people, isReply(index) ? last : undefined)
    last = objectId(draft.published, nativeDigest(String(index)))
    batch.push(restoreObject(last, { ...writeActivity(draft), proof: proofs.get(person) } as Activity))
    if (batch.length === 10_000 || index === size - 1) fill(host, batch.splice(0))
  }
  return host
}

async function pageCost(host: ScriptedHost, size: number): Promise<number> {
  const elapsed = await milliseconds(async () => {
    for (let page = 0; page < pagesPerRound; page++) {
      const [{ published }] = draftAt(40 + Math.floor(random() * (size - 40)), people)
      assert.equal((await host.ask(`feed?after=${published}_`)).items.length, 20)
    }
  })
  return elapsed / pagesPerRound
}

const [small, large] = [await hostOf(few), await hostOf(many)]
const [fora, baseline] = await interleaved(11, [() => pageCost(large, many), () => pageCost(small, few)])
await Promise.all([small.stop(), large.stop()])
report({
  name: `A page of the feed among ${many.toLocaleString('en')} posts`,
  unit: 'ms',
  fora,
  baseline: { name: `among ${few.toLocaleString('en')}`, value: baseline },
  target: { atMost: 1.5 },
})
