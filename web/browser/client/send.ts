import type { Action } from '../../../contracts-abi/community.ts'
import { deliver, signFor } from '../../../member-client/access.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { type MessageSigner, type Receipt, readPayload, type SignedMessage } from '../../../protocol/message.ts'
import { instantOf } from '../../../protocol/time.ts'
import { pageInfo } from '../page-info.ts'
import { access, me } from './session.ts'

/**
 * A message whose answer was lost may have landed. It is kept, so that asking again, even after a reload, sends the
 * very same message, which the contract takes only once.
 */
export async function send(action: Action, voter?: MessageSigner): Promise<Receipt> {
  const identity = await me()
  const signer = voter ?? identity.voter
  const key = `unanswered ${pageInfo.community} ${signer.publicKey} ${JSON.stringify(action)}`
  const kept: SignedMessage | null = JSON.parse(sessionStorage.getItem(key) ?? 'null')
  const isLive = kept !== null && readPayload(kept).expires > instantOf(access.now())
  const message = isLive ? kept : await signFor(access, pageInfo.community, identity.did, signer, action)
  sessionStorage.setItem(key, JSON.stringify(message))
  try {
    const receipt = await deliver(access, pageInfo.community, message)
    sessionStorage.removeItem(key)
    return receipt
  } catch (error) {
    if (error instanceof ForaError && error.kind === 'refused') sessionStorage.removeItem(key)
    throw error
  }
}
