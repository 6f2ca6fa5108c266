import * as z from 'zod'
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
  /** For how long at most a header's validators are relied on, in seconds. */
  trustingPeriod: z.int().min(1).optional(),
  /** After how many seconds without a block the chain counts as stopped. */
  maxBlockAge: z.int().min(1).optional(),
  /** Checksums of contract code to accept besides that of this release. */
  acceptedCode: z.array(sha256Hex).optional(),
}

export type ProofSettings = z.output<z.ZodObject<typeof proofSettingsShape>>

/** Two thirds of the shortest unbonding period in common use, 14 days. */
export const defaultTrustingPeriod: Seconds = 9 * day
export const defaultMaxBlockAge: Seconds = 2 * minute

/** Two thirds of the unbonding time leave the last third for punishing validators who signed a false header. */
export function trustingPeriodFor(unbonding: Seconds | undefined, atMost: Seconds = defaultTrustingPeriod): Seconds {
  return unbonding === undefined ? atMost : Math.max(1, Math.min(atMost, Math.floor((unbonding * 2) / 3)))
}

/** The age of a node's latest block at which nobody waits for the next, and the other nodes are asked. */
export function overdueAfter({ maxBlockAge = defaultMaxBlockAge }: Pick<ProofSettings, 'maxBlockAge'>): Seconds {
  return Math.min(maxBlockAge, 30)
}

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
