import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { type Node, stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { orElse } from '../peers/failures.ts'
import { publicKeyOf } from '../peers/known-actors.ts'
import type { Peers } from '../peers/peers.ts'
import { proofHolds, usableProofs } from '../signatures/proofs.ts'
import { badSignature, type Claim, claimHolds } from '../signatures/signature.ts'

/** The actor whose key made a request's HTTP signature. */
export async function signerOf(claim: Claim, peers: Peers): Promise<RemoteActor> {
  const signer = await peers
    .signer(claim.keyId, async (key) => {
      const publicKey = publicKeyOf(key)
      return publicKey !== undefined && claimHolds(claim, publicKey)
    })
    .catch((error) => {
      if (!(error instanceof ForaError) || error.kind === 'forbidden' || error.kind === 'rateLimited') throw error
      // 401 and not 503: the fault is the sender's, and Mastodon still tries again after it.
      const message = `The key ${quoted(claim.keyId)} cannot be fetched. ${error.message}`
      throw new ForaError('unauthenticated', 'unknown_key', message)
    })
  if (signer === undefined) {
    throw badSignature(
      `it was not made by ${quoted(claim.keyId)}, or that key is not Ed25519 or RSA of 2048 bits or more`,
    )
  }
  return signer
}

/** The actor, if a document as it was sent carries that actor's proof (FEP-8b32). */
export async function proverOf(document: Node, actor: string, peers: Peers): Promise<RemoteActor | undefined> {
  for (const proof of usableProofs(document)) {
    const keyId = stringOf(proof.verificationMethod) ?? ''
    if (!isSameOrigin(keyId, actor)) continue
    const prover = await peers
      .signer(keyId, async ({ multikey }) => multikey !== undefined && proofHolds(document, proof, multikey))
      .catch(orElse(undefined))
    if (prover?.id === actor) return prover
  }
  return undefined
}
