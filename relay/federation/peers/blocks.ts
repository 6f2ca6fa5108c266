import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Community } from '../../watcher/communities.ts'

export function isBlocked(community: Community, url: string): boolean {
  return community.view().isBlocked(URL.parse(url)?.hostname ?? '')
}

/** Why a community does not hear from an account, if it does not. */
export function refusalOf(community: Community, actor: string): ForaError | undefined {
  const view = community.view()
  const { hostname } = new URL(actor)
  const ban = view.ban('guest', actor)
  if (view.isBlocked(hostname)) {
    return new ForaError('forbidden', 'blocked_domain', `The community has voted to block ${hostname}.`)
  }
  if (ban !== undefined)
    return new ForaError('forbidden', 'banned', `${quoted(actor)} is banned: ${quoted(ban.reason)}.`)
  return view.summary.dissolved && new ForaError('gone', 'dissolved', 'The community has been dissolved.')
}
