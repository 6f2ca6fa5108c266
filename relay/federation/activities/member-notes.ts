import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import { isGuestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import { linksIn } from '../../posts/reading/links.ts'
import { type LinkTo, referencesIn } from '../../posts/reading/markdown.ts'
import { isWithin } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { personByHandle } from '../actors/local-actor.ts'
import { isoDate } from '../serving/json-ld.ts'
import { bodyOf, interactionPolicy, type Note } from './builders.ts'
import { markdownSource } from './markdown-source.ts'
import { postUrl, targetOf, threadProperties } from './thread-urls.ts'

interface Tag {
  readonly type: 'Mention' | 'Hashtag'
  readonly href: string
  readonly name: string
}

/** Where other servers know a post, shown or not. */
export function addressOf(posts: Posts, community: Community, id: PostId): string {
  const text = 'SELECT url FROM guest_posts WHERE community = ? AND id = ?'
  return (isGuestPostId(id) && posts.store.sql.value<string>(text, community.id, id)) || postUrl(community, id)
}

/** The Group on another server in whose thread a post stands. It has to be sent what members say there. */
export function outsideGroupOf(posts: Posts, community: Community, { outside, root }: Post): string | undefined {
  return outside ? posts.guests.get(community, root)?.group : undefined
}

/** The accounts outside the community that a note is addressed to. */
export function outsidersOf({ urls }: Community, { cc }: Note): string[] {
  return cc.filter((id) => !isWithin(urls.group, id))
}

/** This host's projection of a member's post, while it is shown. The signed original is one link away. */
export function memberNote(posts: Posts, community: Community, post: Post): Note | undefined {
  const { content, parent, root, outside } = post
  if (content === undefined || content.author.guest) return undefined
  const { urls } = community
  const id = urls.post(post.id)
  const author = urls.member(content.author.handle)
  const { tag, linkTo } = tagsOf(posts, community, content.text, parent)
  const outsiders = tag.filter(({ type, href }) => type === 'Mention' && !isWithin(urls.group, href))
  const group = outside ? outsideGroupOf(posts, community, post) : urls.group
  return {
    id,
    type: 'Note',
    url: id,
    attributedTo: author,
    published: isoDate(post.time),
    updated: content.edited === undefined ? undefined : isoDate(content.edited),
    to: [publicAddress],
    cc: [...new Set([...(group ? [group] : []), `${author}/followers`, ...outsiders.map(({ href }) => href)])],
    inReplyTo: parent && addressOf(posts, community, parent),
    ...bodyOf(content),
    source: { content: markdownSource(content, parent === undefined, linkTo), mediaType: 'text/markdown' },
    tag,
    interactionPolicy,
    ...(outside
      ? { audience: group }
      : { ...threadProperties(community, root), root: addressOf(posts, community, root) }),
    target: !outside && parent !== undefined ? targetOf(community, root, 'context') : undefined,
    replies: parent === undefined ? `${id}/replies` : undefined,
    signedOriginal: `${id}/original`,
    signedEdit: post.objects.length > 1 ? `${id}/original/edit` : undefined,
  }
}

/** A guest whom the post answers is mentioned too, or their server would not tell them. */
function tagsOf(
  posts: Posts,
  community: Community,
  text: string,
  parent: PostId | undefined,
): { tag: Tag[]; linkTo: LinkTo } {
  const { urls } = community
  const { handles, accounts, hashtags } = referencesIn(text)
  const answered = parent !== undefined && isGuestPostId(parent) ? posts.read.authorOf(community, parent) : undefined
  const named = [
    ...(answered?.id.startsWith('http') ? [[answered.id, answered.handle]] : []),
    ...handles
      .flatMap((handle) => personByHandle(community, handle) ?? [])
      .map(({ id, username }) => [id, `${username}@${new URL(id).host}`]),
    ...accounts.map((name) => [posts.store.accounts.actorOf(name), name]),
  ]
  const mentions = new Map(named.flatMap(([href, name]) => (href ? [[href, `@${name}`] as const] : [])))
  const tag = [
    ...[...mentions].map(([href, name]): Tag => ({ type: 'Mention', href, name })),
    ...hashtags.map((name): Tag => ({ type: 'Hashtag', href: urls.hashtag(name), name: `#${name}` })),
  ]
  const links = linksIn({ community, view: community.view(), accounts: posts.store.accounts })
  return { tag, linkTo: (reference) => (handles.includes(reference.name) ? links(reference) : undefined) }
}
