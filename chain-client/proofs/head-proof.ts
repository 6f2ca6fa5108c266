import * as z from 'zod'
import { limits } from '../../protocol/limits.ts'
import { contractProofSchema } from './contract-proof.ts'
import { lightBlockSchema, signedHeaderSchema } from './light-block.ts'

/** What it takes to prove a log's head without a node. Hosts keep and serve it. */
export const headProofSchema = z.object({
  version: z.literal(1, 'expected 1; a later version needs a later Fora'),
  /** From its maker's checkpoint to the header that holds the proofs. */
  headers: z.array(lightBlockSchema).min(1).max(limits.proofHeaders.value),
  /** The header before that one: of the block whose state is proved. */
  before: signedHeaderSchema.shape.header,
  contract: contractProofSchema,
})

export type HeadProof = z.output<typeof headProofSchema>

/** The part that all contracts share. */
export type BlockProof = Pick<HeadProof, 'headers' | 'before'>
