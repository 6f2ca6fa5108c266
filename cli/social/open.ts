import { lastObjectIn } from '../../member-client/home/last-objects.ts'
import { unansweredIn } from '../../member-client/home/unanswered.ts'
import type { Participant } from '../../member-client/social/participant.ts'
import type { Did } from '../../protocol/did.ts'
import { openCommunity, openIdentity } from '../member.ts'
import type { Session } from '../session.ts'

export async function openParticipant(session: Session, did?: Did): Promise<Participant> {
  const identity = await openIdentity(session)
  const community = await openCommunity(session, did)
  const place = [session.home, identity.did, community.did] as const
  return { community, identity, lastObject: lastObjectIn(...place), unanswered: unansweredIn(...place) }
}
