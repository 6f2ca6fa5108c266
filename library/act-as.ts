import type { Action } from '../contracts-abi/community.ts'
import { prepareProposalAction } from '../protocol/community/prepare.ts'
import type { CommunityView } from '../protocol/community/view.ts'
import { invalidArgument } from './calls.ts'
import type { Community } from './community.ts'
import { connectionOf } from './connection.ts'
import { checkedIdentity, deviceSignerOf, type Identity } from './identity.ts'
import { governanceCalls, type MemberClient, socialCalls } from './member.ts'
import { type Device, unlessAborted } from './signers.ts'
import { lastObjectOn } from './storage.ts'

/** Hosts pay for the gas, so the identity needs no tokens. */
export function actAs(community: Community, identity: Identity): MemberClient {
  const { client, storage, call, refresh } = connectionOf(community)
  const self = checkedIdentity(identity)
  const { did, signer, voter = signer, agreement } = self
  const lastObject = lastObjectOn(storage, client.did, signer.publicKey)
  const member = {
    ...governanceCalls(
      (action, signal) =>
        call(signal, async () => {
          // A message's expiry is counted from the chain's present time.
          await refresh()
          checkShape(action, client.view())
          return client.send({ did, voter: unlessAborted(voter, signal) }, action)
        }),
      async () => ({ community: client.did, member: did, votingKey: voter.publicKey }),
    ),
    ...socialCalls((work, signal) =>
      call(signal, () => {
        const device = unlessAborted(deviceSignerOf(self), signal)
        // Only `messages` opens anything, and it is refused below without the key.
        const keys = { did, device, voter, agreement: agreement as Device['agreement'] }
        return work({ community: client, identity: keys, lastObject })
      }),
    ),
  }
  if (agreement !== undefined) return member
  return {
    ...member,
    messages: () => Promise.reject(invalidArgument('identity.agreement', 'reading messages needs it')),
  }
}

/** The contract judges an action's fields, but some are read here first, to put them in the form that it takes. */
function checkShape(action: Action, view: CommunityView): void {
  for (const [index, one] of ('propose' in action ? (action.propose.actions ?? []) : []).entries()) {
    try {
      prepareProposalAction(one, view)
    } catch (error) {
      if (!(error instanceof TypeError)) throw error
      throw invalidArgument(`draft.actions[${index}]`, `a field of ${Object.keys(one)} is missing or of the wrong type`)
    }
  }
}
