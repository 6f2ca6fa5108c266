import * as z from 'zod'
import { looksEd25519 } from '../protocol/keys.ts'
import { checked, invalidArgument } from './calls.ts'
import { agreementSchema, type Device, type Signer, signerSchema } from './signers.ts'

/** A DID and keys that its document lists. It is plain data: `{ did, ...device }` is one. */
export interface Identity {
  readonly did: string
  /** Posts, direct messages and requests need an Ed25519 key. */
  readonly signer: Signer
  /** Only to read direct messages. */
  readonly agreement?: Device['agreement']
  /** Signs ballots and other governance messages in place of `signer`. */
  readonly voter?: Signer
}

/** @internal */
export const didSchema = z.string().trim().startsWith('did:', 'expected a DID')

const identitySchema = z.object({
  did: didSchema,
  signer: signerSchema,
  agreement: agreementSchema.optional(),
  voter: signerSchema.optional(),
})

/** @internal */
export function checkedIdentity(identity: unknown): Identity {
  return checked('identity', identitySchema, identity)
}

/** @internal */
export function deviceSignerOf({ signer }: Identity): Signer {
  if (looksEd25519(signer.publicKey)) return signer
  throw invalidArgument('identity.signer', 'posts, direct messages and requests need an Ed25519 key')
}
