import type { Action } from '../../contracts-abi/community.ts'
import { governanceCalls } from '../../library/member.ts'
import { describeRefusal } from '../../protocol/community/describe-refusal.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { LogEntry } from '../../protocol/log.ts'
import type { Receipt } from '../../protocol/message.ts'
import type { Instant } from '../../protocol/time.ts'
import { openCommunity, openController, openIdentity } from '../member.ts'
import type { Session } from '../session.ts'

/** The current community, and the identity that acts in it once one is needed. */
export interface Governance {
  view(height?: number): CommunityView
  entries(): readonly LogEntry[]
  /** The chain's time. */
  now(): Instant
  /** Resolves once `view` shows the effect. */
  send(action: Action): Promise<Receipt>
  /** The hosts on whose word the last message took effect, if no node confirmed it. */
  onWordOf(): readonly string[] | undefined
  /** The library's calls, which go through `send`. */
  readonly member: ReturnType<typeof governanceCalls>
}

export async function openGovernance(session: Session, did?: Did): Promise<Governance> {
  const community = await openCommunity(session, did)
  const signAndSend = async (action: Action): Promise<Receipt> => {
    const identity = await openIdentity(session)
    try {
      return await community.send(identity, action)
    } catch (error) {
      if (!(error instanceof ForaError && error.code === 'wrong_key')) throw error
      // A document without `votingAuthentication` votes with its controllers' keys.
      const { stored } = await community.access.members.member(identity.did)
      if (stored?.document?.voting_authentication.length !== 0) throw error
      return community.send({ did: identity.did, voter: await openController(session) }, action)
    }
  }
  let onWordOf: readonly string[] | undefined
  const send: Governance['send'] = async (action) => {
    const receipt = await signAndSend(action).catch((error) =>
      Promise.reject(explained(error, session, community.view())),
    )
    onWordOf = receipt.onWordOf
    if (onWordOf?.length === 1)
      session.tell(
        `warning: Only ${onWordOf[0]} says that this took effect. To be sure, name a node with --rpc, or another host.`,
      )
    return receipt
  }
  return {
    view: (height) => community.view(height),
    entries: () => community.entries,
    now: () => community.complete.time,
    send,
    onWordOf: () => onWordOf,
    member: governanceCalls(send, async () => {
      const { did: member, voter } = await openIdentity(session)
      return { community: community.did, member, votingKey: voter.publicKey }
    }),
  }
}

function explained(error: unknown, { flags }: Session, view: CommunityView): unknown {
  if (!(error instanceof ForaError)) return error
  const { kind, code, message } = error
  if (kind === 'refused') return new ForaError(kind, code, describeRefusal(code, message, view))
  if (kind !== 'unavailable' || flags.account !== undefined || flags.rpc !== undefined) return error
  return new ForaError(kind, code, `${message} To do without hosts, fund \`fora account\` and add --rpc <url>.`)
}
