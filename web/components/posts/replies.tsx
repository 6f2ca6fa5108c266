import type { FC } from 'hono/jsx'
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { type PageContext, textIn, usePage } from '../../page-context.ts'
import { describeReplies } from '../../words.ts'
import { Card } from '../blocks.tsx'
import { Invitation } from '../invitation.tsx'
import { Pager } from '../pager.tsx'
import { ReplyForm } from './composer.tsx'
import { FullPost, postPath, weightOf } from './post.tsx'

/** Deeper replies stay at this level, so that a phone still has room for them. */
const deepestIndent = 4

/** A page ends early once what people wrote on it weighs this much, so that it is never slow to load. */
const pageBytes = 60_000

function readPage({ jobs, community, url }: PageContext, root: string, subject: string): Paged<Post> {
  const read = (limit?: number): Paged<Post> =>
    jobs.posts.read.thread(community, root, { after: textIn(url, 'after'), limit })
  const listed = read()
  let bytes = Buffer.byteLength(subject)
  const fitting = listed.items.findIndex((post) => {
    bytes += weightOf(post)
    return bytes > pageBytes
  })
  return fitting === -1 ? listed : read(Math.max(1, fitting))
}

/** One page of a thread, under the text `subject`. A reply stands under its parent when both are on the page. */
export const Replies: FC<{ root: string; subject: string }> = ({ root, subject }) => {
  const page = usePage()
  const { jobs, community, viewer } = page
  const { items, next } = readPage(page, root, subject)
  const size = jobs.posts.read.threadSize(community, root)
  const here = new Set(items.map(({ id }) => id))
  const branch = (post: Post, depth: number): ReturnType<FC> => {
    const answers = items.filter(({ parent }) => parent === post.id)
    return (
      <li id={`branch-${post.id}`}>
        {depth === 0 && post.parent !== root && post.parent && (
          <p class="meta">
            <a href={postPath(page, post.parent)}>In answer to an earlier reply</a>
          </p>
        )}
        <FullPost post={post} />
        {answers.length > 0 && (
          <ol class={depth < deepestIndent ? 'branch' : 'branch flat'}>
            {answers.map((answer) => branch(answer, depth + 1))}
          </ol>
        )}
      </li>
    )
  }
  return (
    <Card id="replies" title={describeReplies(size)}>
      {items.length > 0 && (
        <ol class="thread" id="thread">
          {items.filter(({ parent = '' }) => !here.has(parent)).map((post) => branch(post, 0))}
        </ol>
      )}
      <Pager next={next} label="Later replies" />
      {viewer?.maySpeak ? <ReplyForm parent={root} label="Your reply" /> : <Invitation to="reply" />}
    </Card>
  )
}
