import { z } from 'zod'
import { count } from '../../protocol/community/describe-actions.ts'
import { normaliseHandle } from '../../protocol/community/input.ts'
import { invitationKey, readInvitationCode, requireUnused } from '../../protocol/community/invitations.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { agreed } from '../input/prompt.ts'
import { openAccess, openIdentity } from '../member.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { openGovernance } from './open.ts'
import { makeCurrent } from './use.ts'

interface JoinFlags {
  readonly handle?: string
  readonly note?: string
  readonly reclaim?: boolean
}

/** An invitation link names its host, which tells whose page it is. */
async function followLink(session: Session, link: URL): Promise<Did> {
  readInvitationCode(link.hash)
  const { hosts } = await openAccess(session)
  hosts.prefer(link.origin)
  const page = link.pathname.replace(/\/join$/, '')
  if (page.startsWith('/go/')) return decodeURIComponent(page.slice('/go/'.length))
  const served = await hosts.json(
    link.origin,
    '/api/v1/communities',
    z.array(z.object({ did: z.string(), url: z.string() })),
  )
  const found = served.find(({ url }) => URL.parse(url)?.pathname === page)
  if (found === undefined)
    throw new ForaError('notFound', 'unknown_community', `${link.origin} serves no community at ${page}.`)
  return found.did
}

export async function join(session: Session, named: string | undefined, flags: JoinFlags): Promise<void> {
  const link = /^\s*https?:/.test(named ?? '') ? URL.parse(named ?? '') : null
  const community = link === null ? named : await followLink(session, link)
  const { name, did } = await openIdentity(session)
  const governance = await openGovernance(session, community?.trim())
  // An invited founder and a returning member already have their handle.
  const handle = normaliseHandle(flags.handle ?? governance.view().member(did)?.handle ?? name)
  const invitation = link === null ? undefined : readInvitationCode(link.hash)
  if (invitation) requireUnused(invitationKey(invitation), governance.view(), governance.now())
  const { height } = await governance.member.join({ handle, note: flags.note, invitation, reclaim: flags.reclaim })
  const view = governance.view()
  if (community !== undefined) await makeCurrent(session, view.did)
  const status = view.application(did) === undefined ? 'joined' : 'requested'
  session.print({ height, community: view.did, member: did, handle, status }, describeJoining(view, did, height))
}

function describeJoining(view: CommunityView, did: Did, height: number): string {
  const { profile, parameters } = view.settings
  const handle = view.nameOf(did)
  const where = `${oneLine(profile.name)} as ${handle} at height ${height}`
  if (view.application(did) === undefined) {
    const power = view.member(did)?.power ?? 0
    return `You joined ${where}. ${power > 0 ? `You hold ${count(power, 'vote')}.` : 'You may post, and vote once you are granted power.'}`
  }
  if (view.application(did)?.seat)
    return `You asked for your seat in ${where}.\nA voter who knows you can put it to the members: fora propose --title "Give ${handle} their seat back" --move-seat ${did}`
  const next =
    parameters.enrolment === 'vote'
      ? `Any voter can put it to the members: fora propose --title "Admit ${handle}" --admit ${handle}`
      : `An admittor decides: fora admit ${handle}`
  return `You asked to join ${where}.\n${next}`
}

export async function leave(session: Session, flags: { readonly yes?: boolean }): Promise<void> {
  const { did } = await openIdentity(session)
  const governance = await openGovernance(session)
  const view = governance.view()
  const name = oneLine(view.settings.profile.name)
  const isApplicant = view.application(did) !== undefined
  if (!isApplicant) await agreed(session, flags, `Leaving gives up your votes and offices. Leave ${name}?`)
  const { height } = await governance.member.leave()
  const what = isApplicant ? `withdrew your request to join ${name}` : `left ${name}`
  session.print({ height, member: did }, `You ${what} at height ${height}.`)
}

export async function keepSeat(session: Session): Promise<void> {
  const { height } = await (await openGovernance(session)).send({ keep_seat: {} })
  session.print({ height }, `Your seat stays with you: its move was cancelled at height ${height}.`)
}

export async function registerKey(session: Session, named: string | undefined): Promise<void> {
  const key = named?.trim() ?? (await openIdentity(session)).voter.publicKey
  const { height } = await (await openGovernance(session)).send({ replace_key: { key } })
  session.print({ height, votingKey: key }, `Your registered voting key is ${key} from height ${height}.`)
}
