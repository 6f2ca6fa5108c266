import * as z from 'zod'
import { limits } from '../../protocol/limits.ts'
import type { Block } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'

// These are CometBFT's own JSON shapes, less the fields that no check reads. Receipts carry them as they are.
const hex = z.string().regex(/^([0-9A-F]{2}){0,64}$/)
const count = z.string().regex(/^(0|[1-9]\d{0,17})$/)
const time = z.iso.datetime().max(30)
const uint32 = z.int().min(0).max(0x7fff_ffff)
const blockIdSchema = z.object({ hash: hex, parts: z.object({ total: uint32, hash: hex }) })

const headerSchema = z.object({
  version: z.object({ block: count, app: count.default('0') }),
  chain_id: z.string().max(50),
  height: z.string().regex(/^[1-9]\d{0,14}$/),
  time,
  last_block_id: blockIdSchema,
  last_commit_hash: hex,
  data_hash: hex,
  validators_hash: hex,
  next_validators_hash: hex,
  consensus_hash: hex,
  app_hash: hex,
  last_results_hash: hex,
  evidence_hash: hex,
  proposer_address: hex,
})

const voteSchema = z.object({ block_id_flag: z.int(), timestamp: time, signature: z.base64().max(128).nullable() })

export const signedHeaderSchema = z.object({
  header: headerSchema,
  commit: z.object({
    round: uint32,
    block_id: blockIdSchema,
    /** One for each validator, in the order of the set. */
    signatures: z.array(voteSchema).max(limits.validators.value),
  }),
})

export const validatorSchema = z.object({
  pub_key: z.discriminatedUnion('type', [
    z.object({ type: z.literal('tendermint/PubKeyEd25519'), value: z.string().regex(/^[A-Za-z0-9+/]{43}=$/) }),
    z.object({ type: z.literal('tendermint/PubKeySecp256k1'), value: z.string().regex(/^[A-Za-z0-9+/]{44}$/) }),
  ]),
  voting_power: count,
})

/** A header with what it takes to check who signed it. */
export const lightBlockSchema = signedHeaderSchema.extend({
  validators: z.array(validatorSchema).min(1).max(limits.validators.value),
})

export type BlockId = z.output<typeof blockIdSchema>
export type Header = z.output<typeof headerSchema>
export type Vote = z.output<typeof voteSchema>
export type SignedHeader = z.output<typeof signedHeaderSchema>
export type Validator = z.output<typeof validatorSchema>
export type LightBlock = z.output<typeof lightBlockSchema>

export function blockOf({ header }: SignedHeader): Block {
  return { height: Number(header.height), time: instantOf(Date.parse(header.time)) }
}
