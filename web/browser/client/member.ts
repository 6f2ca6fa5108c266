import { governanceCalls, type MemberClient, socialCalls } from '../../../library/member.ts'
import type { MessageSigner } from '../../../protocol/message.ts'
import { send } from './send.ts'
import { asMember } from './session.ts'

/** The library's client for whoever is signed in. `voter` signs governance messages in place of this browser's key. */
export function member(voter?: MessageSigner): MemberClient {
  return { ...governanceCalls((action) => send(action, voter)), ...socialCalls(asMember) }
}
