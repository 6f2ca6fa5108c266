// FEP-8b32, as other servers use it: a document may carry several proofs, of suites that Fora does not know.
import { type Node, nodesOf } from '../../../protocol/activitystreams/values.ts'
import { limits } from '../../../protocol/limits.ts'
import { proofSchema, verifyProof } from '../../../protocol/objects/proof.ts'

export function usableProofs(document: Node): Node[] {
  return nodesOf(document.proof)
    .slice(0, limits.activityProofs.value)
    .filter((proof) => proofSchema.safeParse(proof).success)
}

/** A Linked Data signature is added after the proof, which therefore does not cover it. */
export function proofHolds({ signature: _, ...document }: Node, proof: Node, multikey: string): boolean {
  try {
    return verifyProof({ ...document, proof }, multikey)
  } catch {
    // The key is malformed, or the document has no canonical form.
    return false
  }
}
