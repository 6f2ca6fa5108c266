import { type Did, formatForaDid } from '../protocol/did.ts'
import type { Multikey } from '../protocol/keys.ts'
import { type Payload, readPayload, type SignedMessage } from '../protocol/message.ts'
import { day, type Instant } from '../protocol/time.ts'

/**
 * Messages that were sent and whose fate is not known. Asking for the same thing again sends the very same message,
 * which the contract takes only once.
 */
export interface SentMessages {
  list(): SignedMessage[]
  add(message: SignedMessage): void
  remove(message: SignedMessage): void
}

export function sentMessagesInMemory(): SentMessages {
  const kept = new Map<string, SignedMessage>()
  return {
    list: () => [...kept.values()],
    add: (message) => void kept.set(message.signature, message),
    remove: (message) => void kept.delete(message.signature),
  }
}

function isBetween(payload: Payload, contract: Did, signer: Did): boolean {
  return payload.signer === signer && formatForaDid(payload) === contract
}

/** The kept message that asks for the same. One that expired over a day ago stands for another occasion. */
export function findSent(
  sent: SentMessages,
  wanted: { contract: Did; signer: Did; key: Multikey; action: unknown },
  now: Instant,
): SignedMessage | undefined {
  let found: SignedMessage | undefined
  for (const message of sent.list()) {
    const payload = readPayload(message)
    const isSame = message.key === wanted.key && JSON.stringify(payload.action) === JSON.stringify(wanted.action)
    if (payload.expires + day < now) sent.remove(message)
    else if (isSame && isBetween(payload, wanted.contract, wanted.signer)) found = message
  }
  return found
}

/**
 * After a message has taken effect. It may have undone an earlier one, as a changed ballot does, and then asking for
 * that one again means it anew. Nothing undoes the opening of a proposal.
 */
export function forgetOvertaken(sent: SentMessages, accepted: SignedMessage): void {
  const { signer, nonce, ...to } = readPayload(accepted)
  sent.remove(accepted)
  for (const message of sent.list()) {
    const payload = readPayload(message)
    const isEarlier = isBetween(payload, formatForaDid(to), signer) && payload.nonce < nonce
    if (isEarlier && !('propose' in payload.action)) sent.remove(message)
  }
}
