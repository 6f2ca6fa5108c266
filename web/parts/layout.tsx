import type { Child, FC, PropsWithChildren } from 'hono/jsx'
import { healthOfLog } from '../../relay/operations/health.ts'
import { useScene } from '../scene.ts'
import { registryOf, viewerCookie } from '../viewer-cookie.ts'
import { Act } from './forms.tsx'
import { Icon } from './icons.tsx'
import { Overview } from './overview.tsx'
import { Avatar, offices } from './people.tsx'
import { Shell, useAsset } from './shell.tsx'
import { Dated, When } from './text.tsx'

const sections = {
  posts: ['Posts', ''],
  proposals: ['Proposals', '/proposals'],
  members: ['Members', '/members'],
  history: ['History', '/history'],
  about: ['About', '/rules'],
} as const

type Section = keyof typeof sections

const subsections: Partial<Record<Section, Readonly<Record<string, string>>>> = {
  posts: { '': 'Latest', '/for-you': 'For you' },
  members: { '/members': 'Everyone', '/officers': 'Officers', '/pending': 'Pending changes', '/queue': 'Queue' },
  history: { '/history': 'Timeline', '/moderation': 'Moderation log', '/record': 'Public record' },
  about: { '/rules': 'Rules', '/hosts': 'Hosts', '/follow': 'Follow from the fediverse' },
}

interface PageProps {
  readonly title: string
  readonly section?: Section
  /** Stands under the heading. */
  readonly lead?: Child
  readonly action?: Child
  readonly aside?: Child
  /** The page draws its own heading. */
  readonly bare?: boolean
  /** Without it, a page in a section has a column beside it. */
  readonly width?: 'narrow' | 'single' | 'wide'
  /** Costly to draw, so not kept up to date. */
  readonly still?: boolean
  /** The id of the ActivityPub object that this page shows. */
  readonly object?: string
}

export const Page: FC<PropsWithChildren<PageProps>> = ({
  title,
  section,
  lead,
  action,
  aside,
  bare,
  width,
  still,
  object,
  children,
}) => {
  const { host, view, community, viewer, past, to } = useScene()
  const { name, summary } = view.settings.profile
  const head = (
    <>
      <meta name="description" content={summary} />
      {object && <link rel="alternate" type="application/activity+json" href={object} />}
      <script type="module" src={useAsset('page.js')} />
    </>
  )
  const data = {
    'data-community': community.did,
    'data-base': to(),
    'data-viewer': viewer?.did,
    'data-hosts': view.settings.seedHosts.filter((origin) => origin !== host.origin).join(' '),
    'data-registry': registryOf(view),
    'data-cookie': viewerCookie(host.origin, view),
    'data-live': past === undefined && !still ? 'yes' : undefined,
  }
  return (
    <Shell title={title === name ? name : `${title} · ${name}`} head={head} data={data}>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <header class="top" id="top">
        <DemoBar />
        <Masthead section={section} />
      </header>
      <main id="main" class={`wrap ${width ?? (section ? 'split' : 'single')}`}>
        <div class="content" id="content">
          <Notices />
          {section && <Subsections section={section} />}
          {!bare && (
            <div class="page-head">
              <div>
                <h1 dir="auto">{title}</h1>
                {lead && <p class="lead">{lead}</p>}
              </div>
              {action}
            </div>
          )}
          {children}
        </div>
        {section && width === undefined && (
          <div class={aside ? 'side' : 'side optional'} id="side">
            {aside ?? <Overview withProposals={section !== 'proposals'} />}
          </div>
        )}
      </main>
      <footer class="wrap foot" id="foot">
        <span>{name} belongs to its members.</span>
        <a href={to('/hosts')}>Hosts</a>
        <a href={to('/record')}>Public record</a>
        <a href={to('/leave')}>Your ways out</a>
      </footer>
    </Shell>
  )
}

const Masthead: FC<{ section?: Section }> = ({ section }) => {
  const { view, to } = useScene()
  const open = view.openProposals({ limit: 10 }).length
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

const Account: FC = () => {
  const { view, viewer, to } = useScene()
  const name = viewer && (viewer.member?.handle ?? view.application(viewer.did)?.handle ?? 'you')
  return (
    <nav class="account" aria-label="You">
      <a class="tool" href={to('/search')} aria-label="Search" title="Search">
        <Icon name="search" />
      </a>
      {offices.some((office) => viewer?.holds(office)) && (
        <a class="tool" href={to('/queue')} aria-label="Officers’ queue" title="Officers’ queue">
          <Icon name="queue" />
          {view.applications({ limit: 1 }).length > 0 && viewer?.holds('admittor') && <span class="dot" />}
        </a>
      )}
      {viewer?.member && (
        <a class="tool" href={to('/messages')} aria-label="Messages" title="Messages">
          <Icon name="mail" />
        </a>
      )}
      {name ? (
        <a class="me" href={to('/account')} aria-label={`Your account: ${name}`}>
          <Avatar name={name} size="small" />
          <span>{name}</span>
        </a>
      ) : (
        <>
          <a class="plain" href={to('/sign-in')}>
            Sign in
          </a>
          <a class="button primary" href={to('/join')}>
            Join
          </a>
        </>
      )}
    </nav>
  )
}

const Subsections: FC<{ section: Section }> = ({ section }) => {
  const { url, viewer, to } = useScene()
  const links = Object.entries(subsections[section] ?? {})
  const isHere = (path: string): boolean => url.pathname === to(path).split('?')[0]
  if (!links.some(([path]) => isHere(path)) || (section === 'posts' && !viewer?.member)) return null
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

const Notices: FC = () => {
  const { host, community, view, viewer, head, past, now, url, to } = useScene()
  const status = host.watcher.status().find(({ did }) => did === community.did)
  const health = status && healthOfLog(host, status)
  const isCutOff = health !== undefined && (health.status !== 'ok' || health.failure !== undefined)
  return (
    <div class="notices" id="notices">
      <p class="notice warn" id="host-down" role="status" data-own hidden>
        This host is not answering, so the page may be out of date. What you send goes through the community’s other
        hosts.{' '}
        {view.settings.seedHosts
          .filter((origin) => origin !== host.origin)
          .map((origin) => (
            <>
              <a href={`${origin}/go/${community.did}`}>Carry on at {new URL(origin).host}</a>{' '}
            </>
          ))}
      </p>
      {isCutOff && (
        <p class="notice warn">
          This host has lost touch with the network that records votes; it last had news <When at={head.time} />. You
          can read and post, but votes and decisions may have to wait. <a href={to('/hosts')}>Try another host</a>
        </p>
      )}
      {past !== undefined && (
        <p class="notice past">
          You are looking at the community as it was on <Dated at={now} />.{' '}
          <a href={url.pathname.includes('/history/') ? to('/history') : url.pathname}>Return to today</a>
        </p>
      )}
      {view.summary.dissolved && (
        <p class="notice">
          The members dissolved this community on <Dated at={view.summary.dissolved.time} />. It can still be read.
        </p>
      )}
      {viewer && view.application(viewer.did) && (
        <p class="notice">
          Your request to join is waiting for a decision. This page updates by itself when there is one.
        </p>
      )}
      {viewer?.member?.status === 'banned' && (
        <p class="notice warn">
          You are banned: {view.ban('member', viewer.did)?.reason}.{' '}
          {viewer.mayVote && (
            <a href={to('/propose/unban', { target: viewer.member.handle })}>
              You can still ask the members to lift it.
            </a>
          )}
        </p>
      )}
      {viewer && (
        <p class="notice without-script">Taking part needs JavaScript, because your browser signs what you send.</p>
      )}
    </div>
  )
}

const DemoBar: FC = () => {
  const { demo, viewer, view } = useScene()
  if (demo === undefined) return null
  return (
    <div class="demo needs-script">
      <Act name="actAs" id="act-as" class="wrap">
        <span>Demo. Act as</span>
        {demo.members.map(({ handle, did }) => (
          <button type="submit" name="member" value={did} aria-pressed={did === viewer?.did ? 'true' : 'false'}>
            {handle}
            {offices.map((office) => view.officer(office, did) && <small> {office}</small>)}
          </button>
        ))}
        <button type="submit" name="member" value="" aria-pressed={viewer ? 'false' : 'true'}>
          a visitor
        </button>
      </Act>
    </div>
  )
}
