import { readCapabilities } from '../../../protocol/activitystreams/actor.ts'
import { inPlainTerms } from '../../../protocol/activitystreams/expansion.ts'
import { resolveFragment } from '../../../protocol/activitystreams/fragments.ts'
import { originOf, splitFragment } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { actorTypes, isPublic, read } from '../../../protocol/activitystreams/read.ts'
import { idOf, type Node } from '../../../protocol/activitystreams/values.ts'
import { ForaError, messageOf, quoted } from '../../../protocol/errors.ts'
import type { Network } from '../../network/network.ts'
import { checkOrigin, documentIn } from '../peers/documents.ts'
import { refusal } from '../peers/failures.ts'
import { accept } from '../peers/signed-requests.ts'
import { findByHandle } from '../peers/webfinger.ts'
import { type ContextFindings, checkContexts } from './contexts.ts'
import { checkProofs, type ProofFinding } from './proofs.ts'

/** A document as a host would read it, and what is wrong with it. */
export interface Inspection extends ContextFindings {
  readonly id?: string
  readonly type?: string
  readonly actor?: string
  readonly objects: readonly string[]
  readonly audience: readonly string[]
  readonly isPublic: boolean
  readonly inReplyTo?: string
  readonly thread?: string
  readonly capabilities: readonly string[]
  readonly proofs: readonly ProofFinding[]
  /** What the address's fragment refers to. Absent without a fragment, null if it is opaque. */
  readonly fragment?: unknown
  /** Why a host would refuse it. */
  readonly problems: readonly string[]
}

export interface Sources {
  readonly network: Network
  resolveDid(did: string): Promise<Node>
  /** Throws if something that the document names is not to be fetched. */
  checkFetch(address: string): void
}

/** By URL or handle. A document that a host would refuse is still shown, with the reasons. */
export async function inspectAddress(address: string, sources: Sources): Promise<Inspection> {
  const url = originOf(address) === undefined ? await findByHandle(sources.network, address) : address
  const [location, fragment] = splitFragment(url)
  const answer = await sources.network.request(location, { headers: { accept } })
  if (answer.status === 401) {
    const message = `${quoted(location)} answers only requests that a server has signed. Inspect a saved copy instead.`
    throw new ForaError('unauthenticated', 'signed_fetch', message)
  }
  if (answer.status !== 200) throw refusal(answer)
  // What is not even JSON is best explained by its content type.
  const document = /json/.test(answer.headers['content-type'] ?? 'json')
    ? parseDocument(answer.body)
    : documentIn(answer)
  const inspection = await inspectDocument(document, sources)
  const problems = [...inspection.problems]
  for (const check of [() => documentIn(answer), () => checkOrigin({ id: inspection.id }, answer.url.href)]) {
    try {
      check()
    } catch (error) {
      problems.push(messageOf(error))
    }
  }
  return { ...inspection, problems, fragment: fragment ? (resolveFragment(document, url) ?? null) : undefined }
}

export async function inspectDocument(document: Node, sources: Sources): Promise<Inspection> {
  const { network, resolveDid, checkFetch } = sources
  const problems: string[] = []
  const plain = await inPlainTerms(document).catch((error) => {
    problems.push(messageOf(error))
    return document
  })
  const reading = read(plain)
  const fetchDocument = async (url: string): Promise<Node> => {
    checkFetch(url)
    return documentIn(await network.request(url, { headers: { accept } }))
  }
  const load = async (id: string): Promise<Node> => {
    const [address] = splitFragment(id)
    if (address === reading.id) return plain
    if (address.startsWith('did:web:')) checkFetch(address)
    return address.startsWith('did:') ? resolveDid(address) : inPlainTerms(await fetchDocument(address))
  }
  // A member's proof is not on the post that a host makes, but on the objects that it links to.
  const originals = [plain.signedOriginal, plain.signedEdit]
    .flatMap((link) => idOf(link) ?? [])
    .map((on) =>
      fetchDocument(on).then(
        async (original) => (await checkProofs(original, load)).map((finding) => ({ ...finding, on })),
        (error): ProofFinding => ({ on, key: undefined, holds: null, reason: messageOf(error) }),
      ),
    )
  const generator = idOf(plain.generator)
  const stated = readCapabilities(plain)
  const { id, type, actor, audience, inReplyTo, thread } = reading
  return {
    id,
    type,
    // A Group's `attributedTo` is its moderators.
    actor: actorTypes.includes(type ?? '') ? undefined : actor,
    objects: reading.objects.flatMap((object) => object.id ?? object.type ?? []),
    audience,
    isPublic: isPublic(reading),
    inReplyTo,
    thread,
    capabilities: stated.length > 0 || !generator ? stated : await load(generator).then(readCapabilities, () => []),
    ...(await checkContexts(document)),
    proofs: (await Promise.all([checkProofs(document, load), ...originals])).flat(),
    problems,
  }
}
