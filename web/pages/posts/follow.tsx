import type { FC } from 'hono/jsx'
import type { GuestThreads } from '../../../contracts-abi/community.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { Card, Copyable } from '../../components/blocks.tsx'
import { FeedLinks } from '../../components/feed-links.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

const howToStart = 'To start a thread, post to the community on Lemmy, or mention it in a public post.'

const aboutThreads: Readonly<Record<GuestThreads, string>> = {
  closed: 'Only members start threads.',
  held: `${howToStart} It shows once a moderator has let it in.`,
  open: howToStart,
}

export const Follow: FC = () => {
  const { host, community, view, to } = usePage()
  const address = `${community.slug}@${new URL(host.origin).host}`
  return (
    <Page
      title="Follow from the fediverse"
      section="about"
      lead="You need no account here. Posts and decisions can come to the one that you have."
    >
      <Card title="From Mastodon, GoToSocial and the like">
        <p>Paste this into your server’s search box, then press Follow.</p>
        <Copyable text={`@${address}`} label="the address for Mastodon" />
      </Card>
      <Card title="From Lemmy">
        <p>Paste this into your server’s search box, then press Subscribe.</p>
        <Copyable text={`!${address}`} label="the address for Lemmy" />
      </Card>
      <p class="note">
        {view.settings.parameters.guestReplies
          ? 'Your replies show here, marked as a guest’s.'
          : 'The members have chosen not to show replies from outside.'}{' '}
        {aboutThreads[guestThreadsOf(view)]} Likes and poll answers never count as votes: for a vote,{' '}
        <a href={to('/join')}>join</a>.
      </p>
      <FeedLinks />
    </Page>
  )
}
