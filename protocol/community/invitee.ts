// Someone with a link makes an identity before they can use it. This tells a host that they are no stranger meanwhile.
import * as z from 'zod'
import type { Did } from '../did.ts'
import type { Multikey } from '../keys.ts'
import { type InvitationCode, proveInvitation } from './invitations.ts'

export const inviteeSchema = z.strictObject({
  device: z.string().max(100).describe('A key that the new identity will list under `authentication`'),
  invitation: z.strictObject({ key: z.string().max(100), signature: z.string().max(100) }),
})

export type Invitee = z.output<typeof inviteeSchema>

/** It stands where a joiner's DID would. Since it is none, no contract takes the proof. */
export const inviteeMark = 'invitee'

export async function proveInvitee(code: InvitationCode, community: Did, device: Multikey): Promise<Invitee> {
  return { device, invitation: await proveInvitation(code, community, inviteeMark, device) }
}
