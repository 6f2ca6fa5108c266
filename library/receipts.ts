import * as z from 'zod'
import { parseCheckpoint, proofSettingsShape } from '../chain-client/config/checkpoint.ts'
import { checkReceipt, decisionReceiptSchema } from '../chain-client/proofs/receipt.ts'
import { ForaError } from '../protocol/errors.ts'
import { readJson } from '../protocol/read-json.ts'
import { instantOf } from '../protocol/time.ts'
import { checked } from './calls.ts'
import { type Block, blockOf, type Outcome, type Tally } from './snapshot.ts'

export interface ReceiptOptions {
  /** The DID that the receipt must be about. Anyone can found a community and pass what they like in it. */
  readonly community: string
  /** `<height>:<block hash>` of one of the receipt's headers, from a source that you trust. */
  readonly checkpoint: string
  /** If the chain no longer has the id that is in the DID. */
  readonly currentId?: string
  /** In seconds. */
  readonly trustingPeriod?: number
  /** Checksums of contract code to accept besides Fora's own. */
  readonly acceptedCode?: readonly string[]
}

export interface VerifiedReceipt {
  readonly community: string
  readonly proposal: number
  readonly title: string
  readonly text: string
  readonly actions: readonly Readonly<Record<string, unknown>>[]
  readonly outcome: Outcome
  readonly tally: Tally
  readonly block: Block
  /** False if the proof leans on validators who may since have withdrawn their stake. */
  readonly withinTrustingPeriod: boolean
}

const optionsSchema = z.strictObject({
  community: z.string().trim(),
  checkpoint: z.string(),
  currentId: z.string().optional(),
  trustingPeriod: proofSettingsShape.trustingPeriod,
  acceptedCode: proofSettingsShape.acceptedCode,
})

/** Checks a decision's receipt, as JSON text or parsed, without the network. It throws unless the receipt holds. */
export function verifyReceipt(receipt: unknown, options: ReceiptOptions): VerifiedReceipt {
  const { community, checkpoint, currentId: chainId, ...settings } = checked('options', optionsSchema, options)
  const data = typeof receipt === 'string' ? readJson(new TextEncoder().encode(receipt)) : receipt
  const parsed = checked('receipt', decisionReceiptSchema, data)
  if (parsed.community !== community) {
    throw new ForaError('refused', 'other_community', `The receipt is not from ${community}.`)
  }
  const check = { ...settings, chainId, checkpoint: parseCheckpoint(checkpoint), now: instantOf(Date.now()) }
  const { opened, decided, withinTrustingPeriod } = checkReceipt(parsed, check)
  const { proposal, title, text, actions } = opened.change
  const { outcome, tally } = decided.change
  return { community, proposal, title, text, actions, outcome, tally, block: blockOf(decided), withinTrustingPeriod }
}
