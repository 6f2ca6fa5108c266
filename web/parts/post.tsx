import { decodeHTML } from 'entities'
import type { FC, PropsWithChildren } from 'hono/jsx'
import type { Paged, Post, PostContent } from '../../protocol/objects/answers.ts'
import { proposalOf } from '../../protocol/objects/ids.ts'
import { instantOf } from '../../protocol/time.ts'
import { type Scene, useScene } from '../scene.ts'
import { Icon } from './icons.tsx'
import { Pager } from './pager.tsx'
import { Avatar, Byline } from './people.tsx'
import { PostActions } from './post-actions.tsx'
import { excerpt, Outside, Prose, When } from './text.tsx'

const absences: Readonly<Record<Exclude<Post['status'], 'shown'>, string>> = {
  deleted: 'The author deleted this post.',
  removed: 'This post was removed. The moderation log says why.',
  disallowed: 'This post is of a kind that the community does not allow.',
  banned: 'This post is hidden because its author is banned.',
  compromised_key: 'This post is hidden because its author reported the device that sent it as stolen.',
  unknown_key: 'This post is hidden because its signature cannot be checked.',
  not_member: 'This post is hidden because its author is not a member.',
}

export function postPath({ to }: Scene, id: string): string {
  const proposal = proposalOf(id)
  return to(proposal === undefined ? `/posts/${id}` : `/proposals/${proposal}`)
}

export function plainText({ html }: PostContent, length: number): string {
  const start = html.slice(0, length * 8)
  return excerpt(decodeHTML(start.replace(/<\/(p|li|h\d)>|<br\b[^>]*>/g, ' ').replace(/<[^>]*(>|$)/g, '')), length)
}

export function titleOf({ content }: Post): string {
  if (content === undefined) return 'A hidden post'
  return content.title || content.warning || plainText(content, 80) || 'A picture'
}

const Signature: FC<{ post: Post; content: PostContent }> = ({ post, content }) => (
  <p class="meta byline">
    <Avatar name={content.author.handle} size="small" />
    <Byline author={content.author} />
    <a href={postPath(useScene(), post.id)}>
      <When at={instantOf(post.time)} />
    </a>
    {content.edited !== undefined && <span>edited</span>}
    {content.url !== undefined && <Outside href={content.url}>original</Outside>}
  </p>
)

/** A post in a list: enough to decide whether to open it. */
const PostRow: FC<{ post: Post }> = ({ post }) => {
  const { content, replies, likes } = post
  if (content === undefined) return null
  const path = postPath(useScene(), post.id)
  const [image] = content.warning ? [] : content.images
  const text = content.warning ? `Content warning: ${content.warning}` : plainText(content, 220)
  return (
    <li class="post-row" id={`post-${post.id}`}>
      <div>
        <Signature post={post} content={content} />
        <h2 class={content.title ? undefined : 'untitled'} dir="auto">
          <a href={path}>{content.title || text || 'A picture'}</a>
        </h2>
        {content.title && text && (
          <p class="excerpt" dir="auto">
            {text}
          </p>
        )}
        <p class="meta">
          <span>
            <Icon name="posts" /> {replies} {replies === 1 ? 'reply' : 'replies'}
          </span>
          {likes > 0 && (
            <span>
              <Icon name="heart" /> {likes}
              <span class="unseen"> likes</span>
            </span>
          )}
          {post.parent !== undefined && <span>A reply</span>}
        </p>
      </div>
      {image && <img class="thumb" src={image.url} alt={image.alt} loading="lazy" />}
    </li>
  )
}

/** Its children stand in for an empty list. */
export const PostList: FC<PropsWithChildren<{ page: Paged<Post> }>> = ({ page: { items, next }, children }) => (
  <>
    {items.length > 0 && (
      <ol class="card rows" id="feed">
        {items.map((post) => (
          <PostRow post={post} />
        ))}
      </ol>
    )}
    {items.length === 0 && next === undefined && children}
    <Pager next={next} label="Older posts" />
  </>
)

/** Above this a reply is cut short in its thread, so that twenty long ones do not make a heavy page. */
const replyLength = 4000

const Body: FC<{ post: Post; content: PostContent; whole: boolean }> = ({ post, content, whole }) => {
  const path = postPath(useScene(), post.id)
  const body = (
    <>
      {whole || content.html.length <= replyLength ? (
        <Prose html={content.html} />
      ) : (
        <p class="prose" dir="auto">
          {plainText(content, 600)} <a href={path}>Read the whole reply</a>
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
  return (
    <article class="post" id={`post-${post.id}`}>
      {whole && (
        <h1 class={content?.title ? undefined : 'unseen'} dir="auto">
          {titleOf(post)}
        </h1>
      )}
      {content === undefined ? (
        <p class="absent">{absences[status as keyof typeof absences]}</p>
      ) : (
        <>
          <Signature post={post} content={content} />
          <Body post={post} content={content} whole={whole} />
          <PostActions post={post} content={content} whole={whole} />
        </>
      )}
    </article>
  )
}
