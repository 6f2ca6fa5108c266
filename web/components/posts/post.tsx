import type { FC } from 'hono/jsx'
import type { Post, PostContent } from '../../../protocol/objects/answers.ts'
import { proposalOf } from '../../../protocol/objects/ids.ts'
import { instantOf } from '../../../protocol/time.ts'
import { plainText } from '../../../relay/posts/reading/plain-text.ts'
import { type PageContext, usePage } from '../../page-context.ts'
import { Icon } from '../icons.tsx'
import { Avatar, Byline } from '../people.tsx'
import { Outside, Prose } from '../prose.tsx'
import { When } from '../times.tsx'
import { PostActions } from './post-actions.tsx'
import { PendingErasure } from './removal.tsx'

const absences: Readonly<Record<Exclude<Post['status'], 'shown'>, string>> = {
  deleted: 'The author deleted this post.',
  removed: 'This post was removed.',
  disallowed: 'This post is of a kind that the community does not allow.',
  banned: 'This post is hidden because its author is banned.',
  compromised_key: 'This post is hidden because its author reported the device that sent it as stolen.',
  unknown_key: 'This post is hidden because its signature cannot be checked.',
  not_member: 'This post is hidden because its author is not a member.',
}

const awaited: Readonly<Record<NonNullable<Post['awaiting']>, string>> = {
  enforcer: 'A guest started this thread. It is shown once an enforcer has let it in.',
  server: 'A guest wrote here, but their server no longer has the post, or cannot be reached.',
}

const takenDown = 'This host’s operator has taken this post off this host.'

export function postPath({ to }: PageContext, id: string): string {
  const proposal = proposalOf(id)
  return to(proposal === undefined ? `/posts/${id}` : `/proposals/${proposal}`)
}

/** Where a post stands in its thread. */
export function placePath(page: PageContext, { id, parent }: Pick<Post, 'id' | 'parent'>): string {
  return parent === undefined ? postPath(page, id) : page.to(`/posts/${id}/place`)
}

export function titleOf({ content }: Post): string {
  if (content === undefined) return 'A hidden post'
  return content.title || content.warning || plainText(content, 80) || content.documents?.[0]?.name || 'A picture'
}

export const Signature: FC<{ post: Post; content: PostContent }> = ({ post, content }) => (
  <p class="meta byline">
    <Avatar name={content.author.handle} picture={content.author.avatar} size="small" />
    <Byline author={content.author} />
    <a href={placePath(usePage(), post)}>
      <When at={instantOf(post.time)} />
    </a>
    {content.edited !== undefined && <span>edited</span>}
    {content.url !== undefined && <Outside href={content.url}>original</Outside>}
  </p>
)

export const ThreadBadges: FC<{ post: Post }> = ({ post: { pinned, locked } }) => (
  <>
    {pinned && <span class="badge open">Pinned</span>}
    {locked && <span class="badge">Locked</span>}
  </>
)

/** A longer reply is cut short in its thread. */
const replyLength = 6000
const openingLength = 600

/** About how many bytes of its writer's a reply adds to its thread's page. */
export function weightOf({ content }: Post): number {
  if (content === undefined) return 0
  const { html, warning = '', images, documents = [], author } = content
  const text = html.length <= replyLength ? html : plainText(content, openingLength)
  return Buffer.byteLength(
    [text, warning, author.name, ...images.map(({ alt }) => alt), ...documents.map(({ url }) => url)].join(''),
  )
}

export const Body: FC<{ post: Post; content: PostContent; whole: boolean }> = ({ post, content, whole }) => {
  const path = postPath(usePage(), post.id)
  const body = (
    <>
      {whole || content.html.length <= replyLength ? (
        <Prose html={content.html} />
      ) : (
        <p class="prose" dir="auto">
          {plainText(content, openingLength)} <a href={path}>Read the whole reply</a>
        </p>
      )}
      {content.images.length > 0 && (
        <div class="images">
          {content.images.map(({ url, alt }) => (
            <a href={url} aria-label={alt ? undefined : 'A picture without a description'}>
              <img src={url} alt={alt} loading="lazy" />
            </a>
          ))}
        </div>
      )}
      {content.documents?.map(({ url, name }) => (
        <a class="document" href={url}>
          <Icon name="document" /> <bdi>{name}</bdi> <small>PDF</small>
        </a>
      ))}
    </>
  )
  if (!content.warning) return body
  return (
    <details class="warning">
      <summary>
        Content warning: <bdi>{content.warning}</bdi>
      </summary>
      {body}
    </details>
  )
}

/** `whole` is for the post that a page is about. */
export const FullPost: FC<{ post: Post; whole?: boolean }> = ({ post, whole = false }) => {
  const { content, status } = post
  const { view } = usePage()
  const reason = post.takedown ?? (status === 'removed' && view.ban('post', post.id)?.reason)
  return (
    <article class="post" id={`post-${post.id}`}>
      {whole && (
        <h1 class={content?.title ? undefined : 'unseen'} dir="auto">
          {titleOf(post)}
        </h1>
      )}
      {content === undefined ? (
        <p class="absent">
          {post.takedown !== undefined
            ? takenDown
            : post.awaiting
              ? awaited[post.awaiting]
              : absences[status as keyof typeof absences]}
          {reason && (
            <>
              {' '}
              The reason given: <bdi>{reason}</bdi>
            </>
          )}
        </p>
      ) : (
        <>
          <Signature post={post} content={content} />
          <Body post={post} content={content} whole={whole} />
          <PostActions post={post} content={content} whole={whole} />
        </>
      )}
      {status === 'removed' && <PendingErasure post={post.id} />}
    </article>
  )
}
