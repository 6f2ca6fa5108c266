import type { Action } from '../../../contracts-abi/community.ts'
import { deliver, signFor } from '../../../member-client/access.ts'
import { prepareAction } from '../../../protocol/community/prepare.ts'
import type { MessageSigner, Receipt } from '../../../protocol/message.ts'
import { pageInfo } from '../page-info.ts'
import { access, me, withView } from './session.ts'

export async function send(meant: Action, voter?: MessageSigner): Promise<Receipt> {
  const identity = await me()
  const action = await withView((view) => prepareAction(meant, view))
  const message = await signFor(access, pageInfo.community, identity.did, voter ?? identity.voter, action)
  return deliver(access, pageInfo.community, message)
}
