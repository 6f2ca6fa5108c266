import type { FC } from 'hono/jsx'
import { ForaError } from '../../protocol/errors.ts'
import { Card } from '../parts/blocks.tsx'
import { ReplyForm } from '../parts/composer.tsx'
import { Invitation } from '../parts/invitation.tsx'
import { Page } from '../parts/layout.tsx'
import { FullPost, postPath, titleOf } from '../parts/post.tsx'
import { Replies } from '../parts/replies.tsx'
import { useScene } from '../scene.ts'

export const Thread: FC = () => {
  const scene = useScene()
  const { jobs, community, viewer, params, to } = scene
  const post = jobs.posts.read.find(community, params.id ?? '')
  if (post === undefined) {
    throw new ForaError('notFound', 'unknown_post', 'This host has no such post. If it is new, try again in a moment.')
  }
  const parent = post.parent && jobs.posts.read.find(community, post.parent)
  const back = post.parent
    ? (['The whole thread', `${postPath(scene, post.root)}#post-${post.id}`] as const)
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
          <a href={postPath(scene, parent.id)} dir="auto">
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
