import { z } from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { day, minute, type Seconds } from '../../protocol/time.ts'

const sha256Hex = z.string().regex(/^[0-9a-f]{64}$/i, 'expected 64 hexadecimal digits')

/** A block that the user vouches for, written `<height>:<hash>`; or `first-use`, the first header that a node shows. */
export const checkpointSchema = z
  .string()
  .regex(/^(first-use|[1-9]\d{0,14}:[0-9a-fA-F]{64})$/, 'expected <height>:<block hash>, or first-use')

/** The settings of a chain that concern proofs. */
export const proofSettingsShape = {
  checkpoint: checkpointSchema.optional(),
  /** How long a header's validators can be relied on, in seconds. Keep it well under the chain's unbonding period. */
  trustingPeriod: z.int().min(1).optional(),
  /** How old, in seconds, a block may be that a node calls its latest. */
  maxBlockAge: z.int().min(1).optional(),
  /** Checksums of contract code to accept besides that of this release. */
  acceptedCode: z.array(sha256Hex).optional(),
}

export type ProofSettings = z.output<z.ZodObject<typeof proofSettingsShape>>

/** Two thirds of the shortest unbonding period in common use, 14 days. */
export const defaultTrustingPeriod: Seconds = 9 * day
export const defaultMaxBlockAge: Seconds = 2 * minute

export interface Checkpoint {
  readonly height: number
  readonly hash: string
}

export function formatCheckpoint({ height, hash }: Checkpoint): string {
  return `${height}:${hash}`
}

export function parseCheckpoint(text: string): Checkpoint {
  const [height, hash] = text.split(':')
  if (!checkpointSchema.safeParse(text).success || hash === undefined) {
    const expected = 'expected <height>:<block hash>, as `fora checkpoint` prints it'
    throw new ForaError('invalid', 'invalid_checkpoint', `${quoted(text)} is not a checkpoint: ${expected}.`)
  }
  return { height: Number(height), hash: hash.toUpperCase() }
}
