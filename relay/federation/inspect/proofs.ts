import { readKeys } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, normaliseId, splitFragment } from '../../../protocol/activitystreams/ids.ts'
import { idOf, type Node, nodesOf, nodesWithin, stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, messageOf, quoted } from '../../../protocol/errors.ts'
import type { Multikey } from '../../../protocol/keys.ts'
import { proofHolds, usableProofs } from '../signatures/proofs.ts'

export interface ProofFinding {
  /** The id or type of the object that carries it. */
  readonly on: string
  readonly key: string | undefined
  /** Null if it could not be checked. */
  readonly holds: boolean | null
  readonly reason?: string
}

/** Gives the document that lists a key: an actor, the key itself, or a DID document. */
export type LoadKeyDocument = (keyId: string) => Promise<Node>

/** Every proof in a document, those of embedded objects and identity statements too. */
export function checkProofs(document: Node, load: LoadKeyDocument): Promise<ProofFinding[]> {
  const check = async (node: Node, proof: Node): Promise<ProofFinding> => {
    const key = stringOf(proof.verificationMethod)
    const finding = { on: idOf(node) ?? stringOf(node.type) ?? 'the document', key }
    if (key === undefined || !usableProofs(node).includes(proof)) {
      return { ...finding, holds: null, reason: 'Only well-formed eddsa-jcs-2022 proofs of assertion are checked.' }
    }
    try {
      const { multikey, owner } = await findKey(key, load)
      const author = idOf(node.actor) ?? idOf(node.attributedTo) ?? idOf(node.subject) ?? owner
      if (author === owner) return { ...finding, holds: proofHolds(node, proof, multikey) }
      return { ...finding, holds: false, reason: `The key is not that of ${quoted(author)}, so it proves nothing.` }
    } catch (error) {
      return { ...finding, holds: null, reason: messageOf(error) }
    }
  }
  return Promise.all(nodesWithin(document).flatMap((node) => nodesOf(node.proof).map((proof) => check(node, proof))))
}

async function findKey(keyId: string, load: LoadKeyDocument): Promise<{ multikey: Multikey; owner: string }> {
  const inDid = /^did:key:(\w+)/.exec(keyId)?.[1]
  const [address] = splitFragment(normaliseId(keyId))
  if (inDid !== undefined) return { multikey: inDid, owner: address }
  const holder = await load(keyId)
  const keys = [holder, { id: holder.id, assertionMethod: holder.verificationMethod }].flatMap(readKeys)
  const { multikey, owner = '' } = keys.find((key) => key.id === normaliseId(keyId) && key.multikey !== undefined) ?? {}
  if (multikey === undefined) throw new ForaError('notFound', 'unknown_key', `No Multikey is at ${quoted(keyId)}.`)
  // A server speaks only for its own accounts, and a DID document only for its DID.
  return { multikey, owner: isSameOrigin(owner, keyId) ? owner : address }
}
