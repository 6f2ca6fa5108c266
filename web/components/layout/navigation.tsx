import type { FC } from 'hono/jsx'
import { openProposals } from '../../open-proposals.ts'
import { type PageContext, usePage } from '../../page-context.ts'
import { Panel } from '../forms.tsx'
import { Icon } from '../icons.tsx'
import { Avatar, offices } from '../people.tsx'
import { useAsset } from './shell.tsx'

const sections = {
  posts: ['Posts', ''],
  proposals: ['Proposals', '/proposals'],
  members: ['Members', '/members'],
  history: ['History', '/history'],
  about: ['About', '/rules'],
} as const

export type Section = keyof typeof sections

const subsections: Partial<Record<Section, Readonly<Record<string, string>>>> = {
  posts: { '': 'Active', '/newest': 'Newest', '/for-you': 'For you' },
  members: {
    '/members': 'Everyone',
    '/officers': 'Officers',
    '/invitations': 'Invitations',
    '/pending': 'Pending',
    '/queue': 'Queue',
  },
  history: { '/history': 'Timeline', '/moderation': 'Moderation log', '/record': 'Public record' },
  about: { '/rules': 'Rules', '/hosts': 'Hosts', '/follow': 'Follow from the fediverse' },
}

export const Masthead: FC<{ section?: Section }> = ({ section }) => {
  const page = usePage()
  const { view, past, to } = page
  const open = past === undefined ? openProposals(page, { limit: 10 }).length : 0
  return (
    <div class="wrap masthead">
      <a class="brand" href={to()}>
        <img src={useAsset('icon.svg')} alt="" width="30" height="30" />
        <bdi>{view.settings.profile.name}</bdi>
      </a>
      <nav class="tabs" aria-label="Sections">
        {(Object.keys(sections) as Section[]).map((name) => (
          <a href={to(sections[name][1])} aria-current={name === section ? 'true' : undefined}>
            <Icon name={name} />
            {sections[name][0]}
            {name === 'proposals' && open > 0 && (
              <span class="count">
                {open > 9 ? '9+' : open}
                <span class="unseen"> open</span>
              </span>
            )}
          </a>
        ))}
      </nav>
      <Account />
    </div>
  )
}

/** Whether a request to join, or another officer's measure, waits for the viewer. */
function isNeeded({ jobs, community, view, viewer, now }: PageContext): boolean {
  if (viewer?.holds('enforcer') && jobs.posts.read.held(community, { limit: 1 }).items.length > 0) return true
  if (viewer?.holds('admittor') && view.applications({ limit: 1 }).length > 0) return true
  return view.motions(now).some((motion) => viewer?.maySupport(motion))
}

const Account: FC = () => {
  const page = usePage()
  const { view, viewer, url, to } = page
  const name = viewer && (viewer.member?.handle ?? view.application(viewer.did)?.handle ?? 'you')
  const isOfficer = offices.some((office) => viewer?.holds(office))
  const isWaiting = isOfficer && isNeeded(page)
  const belongs = viewer && (['active', 'banned'].includes(viewer.member?.status ?? '') || view.application(viewer.did))
  return (
    <nav class="account" aria-label="You">
      <a class="tool" href={to('/search')} aria-label="Search" title="Search">
        <Icon name="search" />
      </a>
      {isOfficer && (
        <a
          class="tool"
          href={to('/queue')}
          aria-label={`Officers’ queue${isWaiting ? ': something is waiting' : ''}`}
          title="Officers’ queue"
        >
          <Icon name="queue" />
          {isWaiting && <span class="dot" />}
        </a>
      )}
      {viewer?.member && (
        <a class="tool" href={to('/messages')} title="Messages">
          <Icon name="mail" />
          <span class="unseen">Messages</span>
          {url.pathname !== to('/messages') && <Panel name="unread" as="span" />}
        </a>
      )}
      {viewer?.member && (
        <a class="tool" href={to('/notifications')} title="Notifications">
          <Icon name="bell" />
          <span class="unseen">Notifications </span>
          {url.pathname !== to('/notifications') && <Panel name="unreadCount" as="span" />}
        </a>
      )}
      {name ? (
        <a class="me" href={to('/account')} aria-label={`Your account: ${name}`}>
          <Avatar name={name} size="small" />
          <span>{name}</span>
        </a>
      ) : (
        <a class="plain" href={to('/sign-in')}>
          Sign in
        </a>
      )}
      {!belongs && !view.summary.dissolved && (
        <a class="button primary" href={to('/join')}>
          Join
        </a>
      )}
    </nav>
  )
}

export const Subsections: FC<{ section: Section }> = ({ section }) => {
  const { url, viewer, to } = usePage()
  const links = Object.entries(subsections[section] ?? {}).filter(([path]) => path !== '/for-you' || viewer?.member)
  const isHere = (path: string): boolean => url.pathname === to(path).split('?')[0]
  if (!links.some(([path]) => isHere(path))) return null
  return (
    <nav class="pills" aria-label={sections[section][0]}>
      {links.map(([path, label]) => (
        <a href={to(path)} aria-current={isHere(path) ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  )
}
