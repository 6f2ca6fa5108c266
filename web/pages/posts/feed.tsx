import type { FC } from 'hono/jsx'
import { Empty } from '../../components/blocks.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { PostList } from '../../components/posts/post-list.tsx'
import { textIn, usePage } from '../../page-context.ts'

const Write: FC = () => {
  const { viewer, to } = usePage()
  return viewer?.maySpeak ? (
    <a class="button primary" href={to('/write')}>
      New post
    </a>
  ) : null
}

export const Feed: FC = () => {
  const { jobs, community, view, url } = usePage()
  const { name, summary } = view.settings.profile
  return (
    <Page title={name} lead={summary} section="posts" action={<Write />} object={community.urls.group}>
      <PostList page={jobs.posts.read.feed(community, { after: textIn(url, 'after') })}>
        <Empty title="Nothing has been posted yet">The first post sets the tone. Members can write it now.</Empty>
      </PostList>
    </Page>
  )
}

/** Follows and posts are public, so this needs no signature. */
export const ForYou: FC = () => {
  const { jobs, community, viewer, url } = usePage()
  return (
    <Page title="For you" lead="Replies to you, and posts by those you follow." section="posts" action={<Write />}>
      {viewer?.member === undefined ? (
        <Invitation to="follow people" />
      ) : (
        <PostList page={jobs.posts.read.timeline(community, viewer.did, { after: textIn(url, 'after') })}>
          <Empty title="Nothing for you yet">You can follow a member from their page.</Empty>
        </PostList>
      )}
    </Page>
  )
}
