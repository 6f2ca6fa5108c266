// The links that an organiser has made. Their codes, and the names and addresses on them, stay on the organiser's device.
import * as z from 'zod'
import type { Invitations } from '../../contracts-abi/community.ts'
import { invitationKey, newInvitationCode } from '../../protocol/community/invitations.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { day, type Seconds } from '../../protocol/time.ts'

export const heldInvitationsSchema = z.object({
  version: z.literal(1),
  links: z.array(
    z.object({
      code: z.string(),
      key: z.string(),
      name: z.string().optional(),
      email: z.string().optional(),
      mailed: z.boolean().optional(),
    }),
  ),
})

export type HeldInvitations = z.output<typeof heldInvitationsSchema>
export type HeldLink = HeldInvitations['links'][number]

/** Someone to invite, by a name, an address or both. */
export type Invitee = Pick<HeldLink, 'name' | 'email'>

export const defaultLifetime: Seconds = 30 * day

export function newLink({ name, email }: Invitee = {}, code: string = newInvitationCode()): HeldLink {
  return { code, key: invitationKey(code), name, email }
}

/**
 * Puts people on the unused links that have nobody yet, and makes new links for the rest. Whoever is already on a link
 * that stands is passed over, so a list can be given again after it has grown.
 */
export function assignLinks(
  held: readonly HeldLink[],
  invitees: readonly Invitee[],
  statusOf: (link: HeldLink) => string | undefined,
): { held: HeldLink[]; fresh: HeldLink[]; known: number } {
  const who = ({ name, email }: Invitee): string | undefined => (email ?? name)?.toLowerCase()
  const standing = held.filter((link) => ['unused', 'used', 'waiting'].includes(statusOf(link) ?? '')).map(who)
  const waiting = invitees.filter((invitee) => {
    // Two people may share a name, so each link answers for one of them.
    const at = who(invitee) === undefined ? -1 : standing.indexOf(who(invitee))
    if (at >= 0) standing.splice(at, 1)
    return at < 0
  })
  const known = invitees.length - waiting.length
  const isBlank = (link: HeldLink): boolean => who(link) === undefined && statusOf(link) === 'unused'
  const named = held.map((link) =>
    isBlank(link) && waiting[0] && who(waiting[0]) ? { ...link, ...waiting.shift() } : link,
  )
  const fresh = waiting.map((invitee) => newLink(invitee))
  return { held: [...named, ...fresh], fresh, known }
}

export function batchOf(links: readonly HeldLink[], power: number, lifetime: Seconds = defaultLifetime): Invitations {
  return { keys: links.map(({ key }) => key), power, lifetime }
}

/** Whether a member can issue so many votes as an admittor. Otherwise it takes a proposal. */
export function mayInviteAsAdmittor(view: CommunityView, member: Did, votes: number): boolean {
  const budget = view.officer('admittor', member)?.budget
  return view.settings.parameters.enrolment !== 'vote' && budget !== undefined && budget >= votes
}

export function invitationProposal(batch: Invitations): { title: string; actions: [{ invite: Invitations }] } {
  const { length } = batch.keys
  return { title: `Invite ${length === 1 ? 'one person' : `${length} people`}`, actions: [{ invite: batch }] }
}
