// The rule for posts from the fediverse, which no member's key vouches for.
import type { GuestThreads } from '../../contracts-abi/community.ts'
import type { CommunityView } from '../community/view.ts'
import type { PostId } from './ids.ts'
import type { PostStatus } from './visibility.ts'

export interface GuestPlacement {
  readonly author: { readonly id: string; readonly suspended?: boolean }
  readonly parent?: PostId
}

/** The contract's first version has no such parameter, and the second may leave it unset. */
export function guestThreadsOf({ settings: { parameters } }: CommunityView): GuestThreads {
  return parameters.guestThreads ?? (parameters.guestReplies ? 'held' : 'closed')
}

export function isGuestBanned(view: CommunityView, actor: string): boolean {
  return view.ban('guest', actor) !== undefined || view.isBlocked(new URL(actor).hostname)
}

/** Whether the community shows a thread that a guest started. `isLetIn` says whether an enforcer has let it in. */
export function admitsThread(view: CommunityView, isLetIn: () => boolean): boolean {
  const threads = guestThreadsOf(view)
  return threads === 'open' || (threads === 'held' && isLetIn())
}

/** `post` is undefined once it is deleted or erased. `isAdmitted` is false in a thread that is not admitted. */
export function guestStatus(
  view: CommunityView,
  id: PostId,
  post: GuestPlacement | undefined,
  isAdmitted = true,
): PostStatus {
  if (view.ban('post', id) !== undefined) return 'removed'
  if (post === undefined) return 'deleted'
  if (post.author.suspended || isGuestBanned(view, post.author.id)) return 'banned'
  return isAdmitted && (post.parent === undefined || view.settings.parameters.guestReplies) ? 'shown' : 'disallowed'
}

/** Stands for someone without any account, who reports a post on a host's page. */
export function visitorId(origin: string, nonce: string): string {
  return `${origin}/#visitor-${nonce}`
}

export function isVisitor(id: string): boolean {
  return /^https?:\/\/[^/]+\/#visitor-/.test(id)
}
