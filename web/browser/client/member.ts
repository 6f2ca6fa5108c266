import { governanceCalls, type MemberClient, socialCalls } from '../../../library/member.ts'
import type { MessageSigner } from '../../../protocol/message.ts'
import { pageInfo } from '../page-info.ts'
import { send } from './send.ts'
import { asMember, me } from './session.ts'

/**
 * The library's client for whoever is signed in. `voter` signs governance messages in place of this browser's key, and
 * `hash` binds a ballot to the proposal that the page shows.
 */
export function member(voter?: MessageSigner, hash?: string): MemberClient {
  const calls = governanceCalls(
    (action) => send('vote' in action ? { vote: { ...action.vote, hash } } : action, voter),
    async () => {
      const identity = await me()
      return { community: pageInfo.community, member: identity.did, votingKey: (voter ?? identity.voter).publicKey }
    },
  )
  return { ...calls, ...socialCalls(asMember) }
}
