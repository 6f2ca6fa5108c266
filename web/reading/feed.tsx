import type { FC } from 'hono/jsx'
import { Page } from '../parts/layout.tsx'
import { Pager } from '../parts/pager.tsx'
import { PostRow } from '../parts/post.tsx'
import { ProposalRow } from '../parts/tally.tsx'
import { Card, Empty } from '../parts/text.tsx'
import { textIn, useScene } from '../scene.ts'

export const Feed: FC = () => {
  const { jobs, community, view, viewer, url, to } = useScene()
  const { name, summary } = view.settings.profile
  const { items, next } = jobs.posts.read.feed(community, { after: textIn(url, 'after') })
  const write = viewer?.maySpeak && (
    <a class="button primary" href={to('/write')}>
      New post
    </a>
  )
  return (
    <Page title={name} lead={summary} section="posts" action={write} aside={<Overview />} object={community.urls.group}>
      {items.length === 0 && next === undefined ? (
        <Empty title="Nothing has been posted yet">The first post sets the tone. Members can write it now.</Empty>
      ) : (
        <ol class="card rows" id="feed">
          {items.map((post) => (
            <PostRow post={post} />
          ))}
        </ol>
      )}
      <Pager next={next} label="Older posts" />
    </Page>
  )
}

const Overview: FC = () => {
  const { view, to } = useScene()
  const open = view.openProposals({ limit: 3 })
  const { members, proposals } = view.summary
  return (
    <>
      {open.length > 0 && (
        <Card id="open" title="Being decided" more={<a href={to('/proposals')}>All proposals</a>}>
          <ol class="rows">
            {open.map((proposal) => (
              <ProposalRow proposal={proposal} brief />
            ))}
          </ol>
        </Card>
      )}
      <Card id="owned" title="Run by its members">
        <p class="soft">The members vote on the rules, on who moderates, and on where the community lives.</p>
        <div class="figures">
          <a href={to('/members')}>
            <b>{members.toLocaleString('en')}</b> members
          </a>
          <a href={to('/proposals')}>
            <b>{proposals.toLocaleString('en')}</b> proposals
          </a>
          <a href={to('/hosts')}>
            <b>{view.settings.seedHosts.length}</b> hosts
          </a>
        </div>
        <a class="button wide" href={to('/follow')}>
          Follow from Mastodon or Lemmy
        </a>
      </Card>
    </>
  )
}
