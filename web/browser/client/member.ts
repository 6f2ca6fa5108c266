import { governanceCalls, type MemberClient, socialCalls } from '../../../library/member.ts'
import type { MessageSigner } from '../../../protocol/message.ts'
import { send } from './send.ts'
import { asMember } from './session.ts'

/**
 * The library's client for whoever is signed in. `voter` signs governance messages in place of this browser's key, and
 * `hash` binds a ballot to the proposal that the page shows.
 */
export function member(voter?: MessageSigner, hash?: string): MemberClient {
  const calls = governanceCalls((action) => send('vote' in action ? { vote: { ...action.vote, hash } } : action, voter))
  return { ...calls, ...socialCalls(asMember) }
}
