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

const Nothing: FC = () => (
  <Empty title="Nothing has been posted yet">The first post sets the tone. Members can write it now.</Empty>
)

/** Pinned threads, then the others by their latest reply. */
export const Feed: FC = () => {
  const { jobs, community, view, url } = usePage()
  const { name, summary } = view.settings.profile
  const after = textIn(url, 'after')
  const { items, next } = jobs.posts.threads.active(community, { after })
  const pinned = after === undefined ? jobs.posts.threads.pinned(community) : []
  return (
    <Page title={name} lead={summary} section="posts" action={<Write />} object={community.urls.group}>
      <PostList page={{ items: [...pinned, ...items.filter((post) => !post.pinned)], next }}>
        <Nothing />
      </PostList>
    </Page>
  )
}

export const Newest: FC = () => {
  const { jobs, community, url } = usePage()
  return (
    <Page title="Newest threads" section="posts" action={<Write />}>
      <PostList page={jobs.posts.read.feed(community, { after: textIn(url, 'after') })}>
        <Nothing />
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
