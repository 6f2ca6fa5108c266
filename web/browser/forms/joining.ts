import { normaliseHandle } from '../../../protocol/community/input.ts'
import { readInvitationCode } from '../../../protocol/community/invitations.ts'
import { followedCode } from '../client/followed-link.ts'
import { showInvitation } from '../client/invitee.ts'
import { member } from '../client/member.ts'
import { send } from '../client/send.ts'
import type { FormHandler } from './handler.ts'
import { ensureAccount } from './way-back-in.ts'

export const joiningForms = {
  async join(submission) {
    const { text } = submission
    const invitation = text('invitation') ? readInvitationCode(followedCode(text('invitation'))) : undefined
    const reclaim = text('seat') ? true : undefined
    const handle = normaliseHandle(text('handle'))
    if (invitation !== undefined) await showInvitation(invitation)
    await ensureAccount(submission)
    await member().join({ handle, note: text('note'), invitation, reclaim })
    return { go: reclaim ? '/join' : '' }
  },

  async keepSeat() {
    await send({ keep_seat: {} })
  },
} satisfies Record<string, FormHandler>
