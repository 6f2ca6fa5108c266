// A link's code is in the fragment, which no host sees. The host is told its public half, to say what the link is worth.
import { type InvitationCode, invitationKey, readInvitationCode } from '../../../protocol/community/invitations.ts'
import { refresh } from '../live.ts'

export async function noticeFollowedLink(): Promise<void> {
  if (location.hash.length < 2 || document.getElementById(location.hash.slice(1))) return
  const code = readInvitationCode(location.hash)
  const url = new URL(location.href)
  const key = invitationKey(code)
  sessionStorage.setItem(`invitation ${key}`, code)
  if (url.searchParams.get('invitation') === key) return
  url.searchParams.set('invitation', key)
  history.replaceState(null, '', url)
  await refresh()
}

/** Empty if the address was passed on without its fragment. */
export function followedCode(key: string): InvitationCode {
  return sessionStorage.getItem(`invitation ${key}`) ?? ''
}
