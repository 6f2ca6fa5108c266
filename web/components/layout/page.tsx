import type { Child, FC, PropsWithChildren } from 'hono/jsx'
import { isOnSoloChain } from '../../../protocol/solo-chain.ts'
import { usePage } from '../../page-context.ts'
import { registryOf, viewerCookie } from '../../viewer-cookie.ts'
import { DemoBar } from './demo-bar.tsx'
import { Masthead, type Section, Subsections } from './navigation.tsx'
import { Notices } from './notices.tsx'
import { Overview } from './overview.tsx'
import { Shell, useAsset } from './shell.tsx'

interface PageProps {
  readonly title: string
  readonly section?: Section
  /** Stands under the heading. */
  readonly lead?: Child
  readonly action?: Child
  /** The way up, above the heading. */
  readonly back?: readonly [label: string, href: string]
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
  back,
  aside,
  bare,
  width,
  still,
  object,
  children,
}) => {
  const { host, view, community, viewer, past, drawnAt, to } = usePage()
  const { name, summary } = view.settings.profile
  const head = (
    <>
      <meta name="description" content={summary} />
      {object && <link rel="alternate" type="application/activity+json" href={object} />}
      <link rel="alternate" type="application/atom+xml" title="Decisions" href={to('/decisions.atom')} />
      <link rel="manifest" href={to('/manifest.json')} />
      <link rel="apple-touch-icon" href="/assets/app-icon.png" />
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
    'data-live': past === undefined && !still ? to('/live', { drawn: drawnAt }) : undefined,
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
          {back && (
            <a class="back" href={back[1]}>
              {back[0]}
            </a>
          )}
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
        {isOnSoloChain(community.did) && <a href={`${to('/record')}#keeper`}>One operator keeps its record</a>}
        <a href={to('/hosts')}>Hosts</a>
        <a href={to('/record')}>Public record</a>
        <a href={to('/leave')}>Your ways out</a>
      </footer>
    </Shell>
  )
}
