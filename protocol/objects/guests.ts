// The rule for posts from the fediverse, which no member's key vouches for.
import type { CommunityView } from '../community/view.ts'
import type { PostId } from './ids.ts'
import type { PostStatus } from './visibility.ts'

export function isGuestBanned(view: CommunityView, actor: string): boolean {
  return view.ban('guest', actor) !== undefined || view.isBlocked(new URL(actor).hostname)
}

/** `post` is undefined once its author has deleted it. */
export function guestStatus(
  view: CommunityView,
  id: PostId,
  post: { readonly author: { readonly id: string }; readonly parent?: PostId } | undefined,
): PostStatus {
  if (post === undefined) return 'deleted'
  if (view.ban('post', id) !== undefined) return 'removed'
  if (isGuestBanned(view, post.author.id)) return 'banned'
  return post.parent !== undefined && !view.settings.parameters.guestReplies ? 'disallowed' : 'shown'
}
