import type { FC } from 'hono/jsx'
import { ForaError } from '../../../protocol/errors.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import { Card } from '../../components/blocks.tsx'
import { ProposalRow } from '../../components/governance/tally.tsx'
import { Page } from '../../components/layout/page.tsx'
import { ReplyBox } from '../../components/posts/composer.tsx'
import { FullPost, placePath, postPath, titleOf } from '../../components/posts/post.tsx'
import { Replies } from '../../components/posts/replies.tsx'
import { type PageContext, usePage } from '../../page-context.ts'

/** The post that a page's address names. */
export function postOn({ jobs, community, params }: PageContext): Post {
  const post = jobs.posts.read.find(community, params.id ?? '')
  if (post !== undefined) return post
  throw new ForaError('notFound', 'unknown_post', 'This host has no such post. If it is new, try again in a moment.')
}

export const Thread: FC = () => {
  const page = usePage()
  const { jobs, community, to } = page
  const post = postOn(page)
  const parent = post.parent && jobs.posts.read.find(community, post.parent)
  const back = post.parent ? (['The whole thread', placePath(page, post)] as const) : (['All posts', to()] as const)
  return (
    <Page
      title={titleOf(post)}
      section="posts"
      bare
      back={back}
      object={post.content?.url ?? community.urls.post(post.id)}
    >
      {parent && (
        <p class="note">
          In answer to {parent.content && `${parent.content.author.handle}: `}
          <a href={postPath(page, parent.id)} dir="auto">
            {titleOf(parent)}
          </a>
        </p>
      )}
      <Card id="subject">
        <FullPost post={post} whole />
        {post.parent && post.content && <ReplyBox root={post.root} parent={post.id} />}
      </Card>
      {post.parent === undefined && post.awaiting !== 'enforcer' && (
        <>
          <Proposals post={post} />
          <Replies root={post.id} since={post.time} />
        </>
      )}
    </Page>
  )
}

/** Those that grew out of a thread, and the way to make one. */
const Proposals: FC<{ post: Post }> = ({ post }) => {
  const { jobs, community, view, viewer, to } = usePage()
  const grown = jobs.posts.threads.proposalsFrom(community, post.id).flatMap((id) => view.proposal(id) ?? [])
  const propose = viewer?.mayVote && post.content && (
    <a class="button" href={to('/propose', { thread: post.id })}>
      Make a proposal of this
    </a>
  )
  if (grown.length === 0) return propose ? <p>{propose}</p> : null
  return (
    <Card id="proposals" title="Proposals from this thread">
      <ol class="rows">
        {grown.map((proposal) => (
          <ProposalRow proposal={proposal} brief />
        ))}
      </ol>
      {propose && <p>{propose}</p>}
    </Card>
  )
}
