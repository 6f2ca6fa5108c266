import { escapeUTF8 } from 'entities'
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import { isGuestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { isoDate } from '../serving/json-ld.ts'
import { type Note, withTitle } from './builders.ts'
import { postUrl, targetOf, threadProperties } from './thread-urls.ts'

/** A thread that an outside account began is that account's, although members answer in it. */
export function isInCommunity({ root }: Post): boolean {
  return !isGuestPostId(root)
}

/** Where other servers know a post, shown or not. */
export function addressOf(posts: Posts, community: Community, id: PostId): string {
  const text = 'SELECT url FROM guest_posts WHERE community = ? AND id = ?'
  return (isGuestPostId(id) && posts.store.sql.value<string>(text, community.id, id)) || postUrl(community, id)
}

/** This host's projection of a member's post, while it is shown. The signed original is one link away. */
export function memberNote(posts: Posts, community: Community, post: Post): Note | undefined {
  const { content, parent, root } = post
  if (content === undefined || content.author.guest) return undefined
  const { title, warning, text, html, images, edited } = content
  const { urls } = community
  const id = urls.post(post.id)
  const author = urls.member(content.author.handle)
  const answered = parent !== undefined && isGuestPostId(parent) ? posts.read.authorOf(community, parent) : undefined
  const placed = isInCommunity(post)
  return {
    id,
    type: 'Note',
    url: id,
    attributedTo: author,
    published: isoDate(post.time),
    updated: edited === undefined ? undefined : isoDate(edited),
    to: [publicAddress],
    cc: [...(placed ? [urls.group] : []), `${author}/followers`, ...(answered ? [answered.id] : [])],
    inReplyTo: parent && addressOf(posts, community, parent),
    name: title || undefined,
    summary: warning ? escapeUTF8(warning) : undefined,
    sensitive: Boolean(warning),
    content: withTitle(title && escapeUTF8(title), html),
    mediaType: 'text/html',
    source: { content: text, mediaType: 'text/markdown' },
    // Lemmy reads a Document's address and description; Mastodon goes by the media type.
    attachment: images.map(({ url, mediaType, alt }) => ({ type: 'Document', url, mediaType, name: alt })),
    tag: answered ? [{ type: 'Mention', href: answered.id, name: `@${answered.handle}` }] : [],
    ...(placed && threadProperties(community, root)),
    target: placed && parent !== undefined ? targetOf(community, root, 'context') : undefined,
    replies: parent === undefined ? `${id}/replies` : undefined,
    signedOriginal: `${id}/original`,
    signedEdit: post.objects.length > 1 ? `${id}/original/edit` : undefined,
  }
}
