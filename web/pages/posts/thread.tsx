import type { FC } from 'hono/jsx'
import { ForaError } from '../../../protocol/errors.ts'
import { Card } from '../../components/blocks.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { ReplyForm } from '../../components/posts/composer.tsx'
import { FullPost, postPath, titleOf } from '../../components/posts/post.tsx'
import { Replies } from '../../components/posts/replies.tsx'
import { usePage } from '../../page-context.ts'

export const Thread: FC = () => {
  const page = usePage()
  const { jobs, community, viewer, params, to } = page
  const post = jobs.posts.read.find(community, params.id ?? '')
  if (post === undefined) {
    throw new ForaError('notFound', 'unknown_post', 'This host has no such post. If it is new, try again in a moment.')
  }
  const parent = post.parent && jobs.posts.read.find(community, post.parent)
  const back = post.parent
    ? (['The whole thread', `${postPath(page, post.root)}#post-${post.id}`] as const)
    : (['All posts', to()] as const)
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
        {post.parent &&
          post.content &&
          (viewer?.maySpeak ? <ReplyForm parent={post.id} label="Your reply" /> : <Invitation to="reply" />)}
      </Card>
      {post.parent === undefined && <Replies root={post.id} subject={post.content?.html ?? ''} />}
    </Page>
  )
}
