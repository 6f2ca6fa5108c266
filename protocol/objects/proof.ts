// eddsa-jcs-2022: https://www.w3.org/TR/vc-di-eddsa/#eddsa-jcs-2022, as FEP-8b32 applies it to activities.
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { base58 } from '@scure/base'
import * as z from 'zod'
import { canonicalJson } from '../canonical.ts'
import { ForaError } from '../errors.ts'
import { type Multikey, parseMultikey, type Signer, verifySignature } from '../keys.ts'

export const proofSchema = z.object({
  '@context': z.unknown().optional(),
  type: z.literal('DataIntegrityProof'),
  cryptosuite: z.literal('eddsa-jcs-2022'),
  verificationMethod: z.string(),
  proofPurpose: z.literal('assertionMethod'),
  created: z.iso.datetime({ offset: true }).optional(),
  proofValue: z.string().regex(/^z[1-9A-HJ-NP-Za-km-z]{64,88}$/, 'expected a signature in base58btc'),
})

export type Proof = z.infer<typeof proofSchema>

export type ProofOptions = Pick<Proof, 'verificationMethod' | 'created'>

/** SHA-256 of a text's UTF-8. A host passes its platform's, which is faster than the portable one. */
export type Digest = (text: string) => Uint8Array

export const portableDigest: Digest = (text) => sha256(utf8ToBytes(text))

export async function addProof<Document extends object>(
  document: Document,
  options: ProofOptions,
  signer: Signer,
): Promise<Document & { proof: Proof }> {
  if (parseMultikey(signer.publicKey).type !== 'ed25519') {
    throw new ForaError('invalid', 'invalid_key', 'Posts are signed with Ed25519. Add such a key to your identity.')
  }
  const configuration = {
    ...('@context' in document ? { '@context': document['@context'] } : {}),
    type: 'DataIntegrityProof',
    cryptosuite: 'eddsa-jcs-2022',
    proofPurpose: 'assertionMethod',
    ...options,
  } as const
  const signature = await signer.sign(hashData(configuration, document))
  return { ...document, proof: { ...configuration, proofValue: `z${base58.encode(signature)}` } }
}

/** Whether a document of any shape carries a proof by this key. Whose key it is, is the caller's question. */
export function verifyProof(secured: object, key: Multikey): boolean {
  const { proof, ...document } = secured as Record<string, unknown>
  if (!proofSchema.safeParse(proof).success) return false
  const { proofValue, ...configuration } = proof as Proof
  if (configuration['@context'] !== undefined) {
    // A document may have gained contexts since it was signed, but only at the end.
    const signed = [configuration['@context']].flat()
    if (canonicalJson([document['@context']].flat().slice(0, signed.length)) !== canonicalJson(signed)) return false
    document['@context'] = configuration['@context']
  }
  return verifySignature(key, hashData(configuration, document), signatureOf(proofValue))
}

export function signatureOf(proofValue: string): Uint8Array {
  return base58.decode(proofValue.slice(1))
}

function hashData(configuration: object, document: object): Uint8Array {
  return concatBytes(portableDigest(canonicalJson(configuration)), portableDigest(canonicalJson(document)))
}
