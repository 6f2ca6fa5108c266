import type { FC } from 'hono/jsx'
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { proposalOf } from '../../../protocol/objects/ids.ts'
import { type PageContext, textIn, usePage, withQuery } from '../../page-context.ts'
import { describeReplies } from '../../words.ts'
import { Card } from '../blocks.tsx'
import { Pager } from '../pager.tsx'
import { ReplyBox } from './composer.tsx'
import { FullPost, placePath, weightOf } from './post.tsx'

/** Deeper replies stay at this level, so that a phone still has room for them. */
const deepestIndent = 4

/** A page ends early once what people wrote on it weighs this much, so that it is never slow to load. */
const pageBytes = 60_000

/** What stands above the replies, about. */
function subjectBytes({ jobs, community, view }: PageContext, root: string): number {
  const proposal = view.proposal(proposalOf(root) ?? 0)
  const text = proposal
    ? proposal.text + JSON.stringify(proposal.actions)
    : jobs.posts.read.find(community, root)?.content?.html
  return Buffer.byteLength(text ?? '')
}

export function readReplies(page: PageContext, root: string, after: string | undefined): Paged<Post> {
  const read = (limit?: number): Paged<Post> => page.jobs.posts.read.thread(page.community, root, { after, limit })
  const listed = read()
  let bytes = listed.items.length > 1 ? subjectBytes(page, root) : 0
  const fitting = listed.items.findIndex((post) => {
    bytes += weightOf(post)
    return bytes > pageBytes
  })
  return fitting === -1 ? listed : read(Math.max(1, fitting))
}

/** One page of a thread. A reply stands under its parent when both are on the page. */
export const Replies: FC<{ root: string; since?: number }> = ({ root, since = 0 }) => {
  const page = usePage()
  const { jobs, community, url } = page
  const { items, next } = readReplies(page, root, textIn(url, 'after'))
  const [first] = url.searchParams.has('after') ? items : []
  const earlier = first && withQuery(url.pathname, { after: jobs.posts.threads.pageBefore(community, root, first) })
  const size = jobs.posts.read.threadSize(community, root)
  const here = new Set(items.map(({ id }) => id))
  const branch = (post: Post, depth: number): ReturnType<FC> => {
    const answers = items.filter(({ parent }) => parent === post.id)
    return (
      <li id={`branch-${post.id}`} data-time={post.time}>
        {depth === 0 && post.parent !== root && post.parent && (
          <p class="meta">
            <a href={placePath(page, { id: post.parent, parent: root })}>In answer to an earlier reply</a>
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
      <span data-thread={root} data-latest={items.at(-1)?.time ?? since} hidden />
      {earlier && (
        <p>
          <a class="button" rel="prev" href={`${earlier}#replies`}>
            Earlier replies
          </a>
        </p>
      )}
      {items.length > 0 && (
        <ol class="thread" id="thread">
          {items.filter(({ parent = '' }) => !here.has(parent)).map((post) => branch(post, 0))}
        </ol>
      )}
      <Pager next={next} label="Later replies" />
      <ReplyBox root={root} parent={root} />
    </Card>
  )
}
