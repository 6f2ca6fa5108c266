import { ForaError } from '../../protocol/errors.ts'
import { type Receipt, readPayload, receiptSchema, type SignedMessage } from '../../protocol/message.ts'
import type { Chain } from '../chain.ts'

/** What the contract kept of a message, if it has accepted it. */
export async function receiptOf(chain: Chain, contract: string, message: SignedMessage): Promise<Receipt | undefined> {
  const { signer, nonce } = readPayload(message)
  const receipt = receiptSchema.nullable().safeParse(await chain.query(contract, { receipt: { signer, nonce } }))
  if (!receipt.success) throw unexpected(contract)
  return receipt.data ?? undefined
}

export function unexpected(contract: string): ForaError {
  return new ForaError('unavailable', 'malformed_answer', `${contract} does not answer as Fora's contracts do.`)
}
