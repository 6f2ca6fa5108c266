import type { Action } from '../../../contracts-abi/community.ts'
import { deliver, signFor } from '../../../member-client/access.ts'
import type { MessageSigner, Receipt } from '../../../protocol/message.ts'
import { pageInfo } from '../page-info.ts'
import { access, me } from './session.ts'

export async function send(action: Action, voter?: MessageSigner): Promise<Receipt> {
  const identity = await me()
  const message = await signFor(access, pageInfo.community, identity.did, voter ?? identity.voter, action)
  return deliver(access, pageInfo.community, message)
}
