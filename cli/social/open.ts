import { lastObjectIn } from '../../member-client/home/last-objects.ts'
import type { Participant } from '../../member-client/social/participant.ts'
import type { Did } from '../../protocol/did.ts'
import { openCommunity, openIdentity } from '../member.ts'
import type { Session } from '../session.ts'

export async function openParticipant(session: Session, did?: Did): Promise<Participant> {
  const identity = await openIdentity(session)
  const community = await openCommunity(session, did)
  return { community, identity, lastObject: lastObjectIn(session.home, identity.did, community.did) }
}
