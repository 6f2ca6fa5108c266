import { utf8ToBytes } from '@noble/hashes/utils.js'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Outcome, outcomesSchema } from '../../protocol/objects/answers.ts'
import { type Archive, filesOf } from '../../protocol/objects/archive.ts'
import { carryOver, carryStandings } from '../../protocol/objects/carry-over.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import { isTombstone, type SignedObject, signAgain } from '../../protocol/objects/signed-object.ts'
import { judgePosts } from '../../protocol/objects/standings.ts'
import { faultOf } from '../../protocol/objects/visibility.ts'
import { ownFacts } from './exporting.ts'
import type { HostCalls } from './host-calls.ts'
import { readOwnObjects } from './object-lists.ts'
import type { Participant } from './participant.ts'
import { askSeveral, hostMisbehaviour } from './several-hosts.ts'

export interface Imported {
  /** Objects that were new to some host. */
  readonly stored: number
  /** Objects that the hosts had already. */
  readonly known: number
  readonly refused: readonly { readonly id: ObjectId; readonly code: string; readonly reason: string }[]
  readonly hosts: readonly string[]
}

export type OnProgress = (done: number, total: number) => void

/**
 * Into the community that it came from, an archive's objects go as they are. For another community, the posts, follows
 * and profile are signed anew. Doing it twice adds nothing, so an import that broke off can simply be run again.
 */
export async function importArchive(
  participant: Participant,
  archive: Archive,
  onProgress?: OnProgress,
): Promise<Imported> {
  const { community, identity } = participant
  if (archive.member !== identity.did) {
    throw new ForaError(
      'forbidden',
      'not_author',
      `This is the export of ${quoted(archive.member)}. Act as that identity.`,
    )
  }
  if (archive.community === community.did) return handIn(participant, archive.objects, archive.images, onProgress)
  const facts = await ownFacts(participant)
  const posts = judgePosts(archive.objects, facts)
  const present = (await readOwnObjects(participant)).filter((object) => faultOf(object, facts) === undefined)
  const carried = await carryOver(posts, community.did, identity.device, present)
  const standings = await carryStandings(archive.objects, facts, community.did, identity.device)
  const result = await handIn(participant, [...carried, ...standings], archive.images, onProgress)
  const doubted = posts.filter(({ status }) => !['shown', 'deleted', 'removed'].includes(status))
  const reason = 'The key that signed it is not yours, or is revoked as compromised.'
  return {
    ...result,
    known: result.known + posts.filter(({ status }) => status === 'shown').length - carried.length,
    refused: [...result.refused, ...doubted.map(({ post, status }) => ({ id: post.id, code: status, reason }))],
  }
}

/** What is hidden because only a compromised key has signed it. Some of it may be the thief's. */
export async function readCompromised(participant: Participant): Promise<SignedObject[]> {
  const [objects, facts] = await Promise.all([readOwnObjects(participant), ownFacts(participant)])
  const sound = new Set(objects.filter((object) => faultOf(object, facts) === undefined).map(({ id }) => id))
  const doubted = objects.filter((object) => !sound.has(object.id) && !isTombstone(object))
  return [...new Map(doubted.map((object) => [object.id, object])).values()]
}

/** Shows again what the member recognises as their own. It keeps its id, and with it the replies and likes. */
export async function vouchFor(participant: Participant, objects: readonly SignedObject[]): Promise<Imported> {
  const signed = await Promise.all(objects.map((object) => signAgain(object, participant.identity.device)))
  return handIn(participant, signed, new Map())
}

/** Hands objects to several hosts as history, which is not announced to the fediverse. */
export async function handIn(
  { community, identity }: Participant,
  objects: readonly SignedObject[],
  images: Archive['images'],
  onProgress?: OnProgress,
): Promise<Imported> {
  let furthest = 0
  const send = async (host: HostCalls): Promise<Outcome[]> => {
    const outcomes: Outcome[] = []
    for (const batch of batchesOf(objects)) {
      for (const hash of new Set(batch.flatMap(filesOf).map((file) => file.hash))) {
        if (images.has(hash)) await host.file('images', { as: identity, body: images.get(hash) }).catch(unlessForbidden)
      }
      const body = { objects: batch.map(({ activity }) => activity) }
      const answer = await host.json('import', outcomesSchema, { as: identity, body })
      if (answer.outcomes.length !== batch.length)
        throw hostMisbehaviour(host.origin, 'did not account for every object')
      outcomes.push(...answer.outcomes)
      if (outcomes.length > furthest) onProgress?.(outcomes.length, objects.length)
      furthest = Math.max(furthest, outcomes.length)
    }
    return outcomes
  }
  const answers = await askSeveral(community, send, { patient: true })
  const result = {
    stored: 0,
    known: 0,
    refused: [] as Imported['refused'][number][],
    hosts: answers.map(({ host }) => host),
  }
  for (const [index, { id }] of objects.entries()) {
    const outcomes = answers.map(({ value }) => value[index] as Outcome)
    const problems = outcomes.flatMap((outcome) => (outcome.state === 'refused' ? outcome.problem : []))
    const [problem] = problems.length === outcomes.length ? problems : []
    if (problem !== undefined) result.refused.push({ id, code: problem.code, reason: problem.detail })
    else result[outcomes.some(({ state }) => state === 'stored' || state === 'waiting') ? 'stored' : 'known']++
  }
  return result
}

/** The host refuses the post that names such a file too, and that is where the member hears of it. */
function unlessForbidden(error: unknown): void {
  if (!(error instanceof ForaError && ['file_removed', 'kind_not_allowed'].includes(error.code))) throw error
}

function* batchesOf(objects: readonly SignedObject[]): Generator<SignedObject[]> {
  let batch: SignedObject[] = []
  let bytes = 0
  for (const object of objects) {
    // With room for the comma and the brackets around it.
    const size = utf8ToBytes(JSON.stringify(object.activity)).length + 16
    if (batch.length === limits.batchObjects.value || bytes + size > limits.batchBytes.value) {
      yield batch
      batch = []
      bytes = 0
    }
    batch.push(object)
    bytes += size
  }
  if (batch.length > 0) yield batch
}
