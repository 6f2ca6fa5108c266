import type { Scope } from '../storage/store.ts'
import type { LinkTo } from './markdown.ts'

/** Where the mentions and hashtags of a member's post lead. An outside account is a link once the host has found it. */
export function linksIn({
  community: { urls },
  view,
  accounts,
}: Pick<Scope, 'community' | 'view' | 'accounts'>): LinkTo {
  return ({ kind, name }) => {
    if (kind === 'hashtag') return urls.hashtag(name)
    if (kind === 'account') return accounts.actorOf(name)
    const status = view.memberByHandle(name)?.status
    return status === undefined || status === 'invited' ? undefined : urls.member(name)
  }
}
