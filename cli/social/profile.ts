import { readStandings } from '../../member-client/social/object-lists.ts'
import { findMember, setProfile } from '../../member-client/social/writing.ts'
import { openCommunity, openIdentity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { readImages } from './content.ts'
import { printSent, quote } from './describe.ts'
import { openParticipant } from './open.ts'

interface ProfileFlags {
  readonly name?: string
  readonly summary?: string
  readonly image?: string
  readonly alt?: string
  readonly dropImage?: boolean
}

export async function profile(session: Session, handle: string | undefined, flags: ProfileFlags): Promise<void> {
  const { name, summary, image, alt, dropImage } = flags
  if ((name ?? summary ?? image ?? alt ?? dropImage) === undefined) return show(session, handle)
  if (handle !== undefined) throw new UsageError('You can change only your own profile. Leave out the handle.')
  const [icon = dropImage ? null : undefined] = readImages(session, image ? [image] : [], alt ? [alt] : [])
  const member = await openParticipant(session)
  printSent(session, member, await setProfile(member, { name, summary, icon }), 'Profile changed.')
}

async function show(session: Session, handle: string | undefined): Promise<void> {
  const community = await openCommunity(session)
  const view = community.view()
  const did = findMember(view, handle ?? (await openIdentity(session)).did)
  const standings = await readStandings(community, did)
  const { profile, move, follows } = standings
  const lines = [
    `@${view.nameOf(did)}  ${oneLine(profile?.name ?? '')}`.trimEnd(),
    did,
    profile?.summary && quote(profile.summary),
    move && `At home at ${move.target}`,
    follows.length > 0 && `Follows ${follows.map((target) => view.nameOf(target)).join(', ')}`,
  ]
  session.print({ did, handle: view.nameOf(did), ...standings }, lines.filter(Boolean).join('\n'))
}
