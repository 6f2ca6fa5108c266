import { createStore, get, update } from 'idb-keyval'
import { type HeldInvitations, type HeldLink, newLink } from '../../../member-client/invitations/held.ts'
import type { InvitationCode } from '../../../protocol/community/invitations.ts'
import type { Did } from '../../../protocol/did.ts'

const store = createStore('fora-invitations', 'links')

export async function heldLinks(community: Did): Promise<HeldLink[]> {
  return (await get<HeldInvitations>(community, store))?.links ?? []
}

/** In one transaction, so that two tabs lose none of each other's links. */
export function changeHeldLinks(community: Did, change: (links: HeldLink[]) => HeldLink[]): Promise<void> {
  return update<HeldInvitations>(community, (held) => ({ version: 1, links: change(held?.links ?? []) }), store)
}

/** Keeping a code twice keeps it once. */
export function keepInvitations(community: Did, codes: readonly InvitationCode[]): Promise<void> {
  return changeHeldLinks(community, (links) => [
    ...links,
    ...codes.filter((code) => !links.some((link) => link.code === code)).map((code) => newLink({}, code)),
  ])
}
