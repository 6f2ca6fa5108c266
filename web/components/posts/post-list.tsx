import type { FC, PropsWithChildren } from 'hono/jsx'
import { excerpt } from '../../../protocol/excerpt.ts'
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { instantOf } from '../../../protocol/time.ts'
import { plainText } from '../../../relay/posts/reading/plain-text.ts'
import { usePage } from '../../page-context.ts'
import { describeReplies } from '../../words.ts'
import { Icon } from '../icons.tsx'
import { Pager } from '../pager.tsx'
import { When } from '../times.tsx'
import { placePath, Signature, ThreadBadges } from './post.tsx'

/** A post in a list: enough to decide whether to open it. */
const PostRow: FC<{ post: Post }> = ({ post }) => {
  const { content, replies, likes, active } = post
  if (content === undefined) return null
  const path = placePath(usePage(), post)
  const [image] = content.warning ? [] : content.images
  const text = content.warning ? `Content warning: ${content.warning}` : plainText(content, 220)
  return (
    <li class="post-row" id={`post-${post.id}`} data-thread={active && post.id} data-active={active}>
      <div>
        <Signature post={post} content={content} />
        <h2 class={content.title ? undefined : 'untitled'} dir="auto">
          <a href={path}>{content.title || text || content.documents?.[0]?.name || 'A picture'}</a>
        </h2>
        {content.title && text && (
          <p class="excerpt" dir="auto">
            {text}
          </p>
        )}
        <p class="meta">
          <span>
            <Icon name="posts" /> {post.parent === undefined ? describeReplies(replies) : 'A reply'}
            {replies > 0 && active !== undefined && (
              <>
                , the latest <When at={instantOf(active)} />
              </>
            )}
          </span>
          {likes > 0 && (
            <span>
              <Icon name="heart" /> {likes}
              <span class="unseen"> likes</span>
            </span>
          )}
          <ThreadBadges post={post} />
        </p>
      </div>
      {image && <img class="thumb" src={image.url} alt={excerpt(image.alt, 120)} loading="lazy" />}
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
