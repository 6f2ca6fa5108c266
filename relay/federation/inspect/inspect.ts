import { readCapabilities } from '../../../protocol/activitystreams/actor.ts'
import { inPlainTerms } from '../../../protocol/activitystreams/expansion.ts'
import { resolveFragment } from '../../../protocol/activitystreams/fragments.ts'
import { originOf, splitFragment } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { isPublic, read } from '../../../protocol/activitystreams/read.ts'
import { idOf, type Node } from '../../../protocol/activitystreams/values.ts'
import { messageOf } from '../../../protocol/errors.ts'
import type { Network } from '../../network/network.ts'
import { checkOrigin, documentIn } from '../peers/documents.ts'
import { accept, refusal } from '../peers/signed-requests.ts'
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
}

/** By URL or handle. A document that a host would refuse is still shown, with the reasons. */
export async function inspectAddress(address: string, sources: Sources): Promise<Inspection> {
  const url = originOf(address) === undefined ? await findByHandle(sources.network, address) : address
  const [location, fragment] = splitFragment(url)
  const answer = await sources.network.request(location, { headers: { accept } })
  if (answer.status !== 200) throw refusal(answer)
  const document = parseDocument(answer.body)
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

export async function inspectDocument(document: Node, { network, resolveDid }: Sources): Promise<Inspection> {
  const problems: string[] = []
  const plain = await inPlainTerms(document).catch((error) => {
    problems.push(messageOf(error))
    return document
  })
  const reading = read(plain)
  const load = async (id: string): Promise<Node> => {
    const [address] = splitFragment(id)
    if (address === reading.id) return plain
    if (address.startsWith('did:')) return resolveDid(address)
    return inPlainTerms(documentIn(await network.request(address, { headers: { accept } })))
  }
  const generator = idOf(plain.generator)
  const stated = readCapabilities(plain)
  const { id, type, actor, audience, inReplyTo, thread } = reading
  return {
    id,
    type,
    actor,
    objects: reading.objects.flatMap((object) => object.id ?? object.type ?? []),
    audience,
    isPublic: isPublic(reading),
    inReplyTo,
    thread,
    capabilities: stated.length > 0 || !generator ? stated : await load(generator).then(readCapabilities, () => []),
    ...(await checkContexts(document)),
    proofs: await checkProofs(document, load),
    problems,
  }
}
