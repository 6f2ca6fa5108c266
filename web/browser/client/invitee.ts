import * as z from 'zod'
import type { InvitationCode } from '../../../protocol/community/invitations.ts'
import { proveInvitee } from '../../../protocol/community/invitee.ts'
import { pageInfo } from '../page-info.ts'
import { newDevice } from './device.ts'
import { access } from './session.ts'
import { storedIdentity } from './store.ts'

/** Before an account is made, so that the host pays for it even when strangers have had their share. */
export async function showInvitation(code: InvitationCode): Promise<void> {
  if ((await storedIdentity.get()) !== undefined) return
  const invitee = await proveInvitee(code, pageInfo.community, (await newDevice()).signing.publicKey)
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(invitee) }
  const path = `/api/v1/communities/${pageInfo.community}/invitees`
  // Without it they are merely a newcomer. What is wrong with a link, joining will say.
  await access.hosts.use((host) => access.hosts.json(host, path, z.object({}), request)).catch(() => {})
}
