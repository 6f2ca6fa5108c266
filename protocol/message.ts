import { randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import * as z from 'zod'
import type { Did, ForaDid } from './did.ts'
import { ForaError } from './errors.ts'
import type { Signer } from './keys.ts'
import { limits } from './limits.ts'
import { hour, instantOf, type Seconds } from './time.ts'

/** A member's action, which anyone may submit to the contract that it names. */
export const signedMessageSchema = z.strictObject({
  payload: z.string().max(limits.messageBytes.value),
  key: z.string().max(128),
  signature: z.base64().max(128),
  /** The signer's address, when a Cosmos wallet signed with ADR-036. */
  wallet: z.string().max(128).optional(),
})

export type SignedMessage = z.infer<typeof signedMessageSchema>

/** What a contract keeps of a message that it accepted. */
export const receiptSchema = z.object({
  height: z.int().min(1),
  proposal: z.int().optional(),
  /** The hash of the transaction that carried it, where its sender knows that. The contract does not. */
  transaction: z
    .string()
    .regex(/^[0-9A-F]{64}$/)
    .optional(),
})

export type Receipt = z.output<typeof receiptSchema> & {
  /** The hosts on whose word it rests, where no node confirmed it. */
  readonly onWordOf?: readonly string[]
}

const payloadSchema = z.strictObject({
  v: z.literal(1),
  chain: z.string(),
  contract: z.string(),
  signer: z.string(),
  nonce: z.int().nonnegative(),
  expires: z.int().nonnegative(),
  action: z.record(z.string(), z.unknown()),
})

export type Payload = z.infer<typeof payloadSchema>

/** A wallet's signer wraps the bytes in an ADR-036 document, and so has to name its address. */
export interface MessageSigner extends Signer {
  readonly wallet?: string
}

export interface Draft<Action> {
  readonly to: ForaDid
  readonly signer: Did
  readonly action: Action
  /** The time in milliseconds. */
  readonly now: number
  readonly lifetime?: Seconds
  readonly nonce?: number
}

let lastNonce = 0

/** Rises with the time, so that a later message outranks an earlier one; its last digits tell devices apart. */
function nextNonce(now: number): number {
  const random = new DataView(randomBytes(2).buffer).getUint16(0) % 1000
  lastNonce = Math.max(lastNonce + 1, now * 1000 + random)
  return lastNonce
}

function bytesToSign(payload: string): Uint8Array {
  return utf8ToBytes(`Fora message\n${payload}`)
}

/** What a message's signature is over: for a wallet's, the ADR-036 document around its bytes. */
export function signedBytes({ payload, wallet }: SignedMessage): Uint8Array {
  if (wallet === undefined) return bytesToSign(payload)
  const msgs = [{ type: 'sign/MsgSignData', value: { data: base64.encode(bytesToSign(payload)), signer: wallet } }]
  const fee = { amount: [], gas: '0' }
  return utf8ToBytes(JSON.stringify({ account_number: '0', chain_id: '', fee, memo: '', msgs, sequence: '0' }))
}

export async function signMessage<Action>(draft: Draft<Action>, key: MessageSigner): Promise<SignedMessage> {
  const payload = JSON.stringify({
    v: 1,
    chain: draft.to.chain,
    contract: draft.to.contract,
    signer: draft.signer,
    nonce: draft.nonce ?? nextNonce(draft.now),
    expires: instantOf(draft.now) + (draft.lifetime ?? hour),
    action: draft.action,
  })
  const signature = base64.encode(await key.sign(bytesToSign(payload)))
  return { payload, key: key.publicKey, signature, ...(key.wallet === undefined ? {} : { wallet: key.wallet }) }
}

/** What a message claims. Only the contract judges whether it holds. */
export function readPayload(message: SignedMessage): Payload {
  try {
    return payloadSchema.parse(JSON.parse(message.payload))
  } catch (error) {
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : 'it is not JSON'
    throw new ForaError('invalid', 'malformed', `The message's payload is malformed: ${reason}`)
  }
}
