import { type Context, type Handler, Hono } from 'hono'
import type { FC } from 'hono/jsx'
import { ForaError, quoted, statusOfKind } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import { minute } from '../protocol/time.ts'
import { limitBody } from '../relay/http/api.ts'
import { explain } from '../relay/http/errors.ts'
import { createRateLimit } from '../relay/http/rate-limit.ts'
import { serveAsset } from './assets.ts'
import { serveManifest } from './manifest.ts'
import { openPage, type Site, travels } from './open-page.ts'
import type { PageContext } from './page-context.ts'
import { Account } from './pages/account/account.tsx'
import { Join } from './pages/account/join.tsx'
import { Leave } from './pages/account/leave.tsx'
import { Messages } from './pages/account/messages.tsx'
import { SignIn } from './pages/account/sign-in.tsx'
import { Directory } from './pages/directory.tsx'
import { Trouble } from './pages/error.tsx'
import { showFounding } from './pages/found.tsx'
import { Invitations } from './pages/governance/invitations.tsx'
import { MemberPage } from './pages/governance/member.tsx'
import { Members } from './pages/governance/members.tsx'
import { Moderation } from './pages/governance/moderation.tsx'
import { Officers } from './pages/governance/officers.tsx'
import { Pending } from './pages/governance/pending.tsx'
import { ProposalPage } from './pages/governance/proposal.tsx'
import { Proposals } from './pages/governance/proposals.tsx'
import { Queue } from './pages/governance/queue.tsx'
import { Rules } from './pages/governance/rules.tsx'
import { Upgrade } from './pages/governance/upgrade.tsx'
import { History } from './pages/history/history.tsx'
import { RecordPage } from './pages/history/record.tsx'
import { Snapshot } from './pages/history/snapshot.tsx'
import { compare, travel } from './pages/history/time-travel.tsx'
import { Hosts } from './pages/hosts.tsx'
import { DemoMail } from './pages/notifications/demo-mail.tsx'
import { NotificationList } from './pages/notifications/list.tsx'
import { confirmAddress, unsubscribe } from './pages/notifications/mail-links.tsx'
import { NotificationSettings } from './pages/notifications/settings.tsx'
import { Feed, ForYou, Newest } from './pages/posts/feed.tsx'
import { Follow } from './pages/posts/follow.tsx'
import { toFirstUnread, toPlace } from './pages/posts/places.ts'
import { Report, takeReport } from './pages/posts/report.tsx'
import { Search } from './pages/posts/search.tsx'
import { Thread } from './pages/posts/thread.tsx'
import { Write } from './pages/posts/write.tsx'
import { ProposalKinds, Propose } from './pages/propose/propose.tsx'
import { createRecordRoutes } from './record-routes.ts'
import { respond } from './respond.tsx'
import { registryOf } from './viewer-cookie.ts'

/** Each community's pages, by their path under its address. */
export const pages: Readonly<Record<string, FC>> = {
  '': Feed,
  '/newest': Newest,
  '/for-you': ForYou,
  '/posts/:id': Thread,
  '/posts/:id/report': Report,
  '/proposals': Proposals,
  '/proposals/:id': ProposalPage,
  '/members': Members,
  '/members/:handle': MemberPage,
  '/officers': Officers,
  '/pending': Pending,
  '/history': History,
  '/moderation': Moderation,
  '/record': RecordPage,
  '/rules': Rules,
  '/hosts': Hosts,
  '/follow': Follow,
  '/join': Join,
  '/sign-in': SignIn,
  '/write': Write,
  '/propose': ProposalKinds,
  '/propose/:kind': Propose,
  '/messages': Messages,
  '/notifications': NotificationList,
  '/notifications/settings': NotificationSettings,
  '/upgrade': Upgrade,
  '/invitations': Invitations,
  '/queue': Queue,
  '/leave': Leave,
}

const base = '/c/:slug'

export function createRoutes(site: Site, live: Handler): Hono {
  const { host, jobs, demo } = site
  const app = new Hono()
  const limitSearches = createRateLimit(limits.searches, minute, host.now)

  app.get('/assets/:name', serveAsset)
  // A worker's reach is that of the folder it is served from.
  app.get('/:name{service-worker\\.js}', serveAsset)
  app.get(`${base}/manifest.json`, (c) => serveManifest(c, openPage(site, c)))
  app.get(`${base}/live`, live)
  app.route('/', createRecordRoutes(host))
  app.get('/', (c) => {
    const [first = '', ...others] = host.communities.dids()
    const founds = host.config.founding !== 'closed'
    if (first && others.length === 0 && !founds) return c.redirect(`/c/${host.communities.get(first).slug}`)
    return respond(c, <Directory communities={host.communities.all()} founds={founds} />)
  })
  app.get('/found', (c) => showFounding(c, site))
  // Hosts may name one community differently, so they link to each other by its DID.
  app.get('/go/:did/join', (c) => c.redirect(`/c/${host.communities.get(c.req.param('did')).slug}/join`))
  app.get('/go/:did', (c) => c.redirect(`/c/${host.communities.get(c.req.param('did')).slug}`))

  for (const [path, Content] of Object.entries(pages)) {
    app.get(base + path, (c) =>
      respond(c, <Content />, openPage(site, c, travels(path) ? c.req.query('at') : undefined)),
    )
  }
  app.get(`${base}/search`, (c) => {
    const page = openPage(site, c)
    if (c.req.query('q')) limitSearches(page.caller)
    return respond(c, <Search />, page)
  })
  app.get(`${base}/account`, async (c) => {
    const page = openPage(site, c)
    // Anyone can write the cookie, so it must not make the host fetch anything from elsewhere.
    const did = page.viewer?.did ?? ''
    const isReadable = did.startsWith('did:key:') || did.startsWith(`${registryOf(page.view)}:`)
    const keys = isReadable ? await jobs.resolver.member(did).catch(() => undefined) : undefined
    return respond(c, <Account keys={keys} />, page)
  })
  const form = limitBody(limits.requestBytes.value)
  app.get(`${base}/posts/:id/place`, (c) => toPlace(c, openPage(site, c)))
  app.get(`${base}/posts/:id/unread`, (c) => toFirstUnread(c, openPage(site, c)))
  app.post(`${base}/posts/:id/report`, form, (c) => takeReport(c, openPage(site, c)))
  app.on(['GET', 'POST'], `${base}/confirm-address`, form, (c) => confirmAddress(c, openPage(site, c)))
  app.on(['GET', 'POST'], `${base}/unsubscribe`, form, (c) => unsubscribe(c, openPage(site, c)))
  app.get(`${base}/demo-mail`, (c) => respond(c, <DemoMail />, openPage(site, c)))
  app.get(`${base}/history/at`, (c) => travel(c, openPage(site, c)))
  app.get(`${base}/history/compare`, (c) => compare(c, openPage(site, c)))
  app.get(`${base}/history/:height`, (c) => respond(c, <Snapshot />, openPage(site, c, c.req.param('height'))))
  app.get(`${base}/governance`, (c) => c.redirect(openPage(site, c).to('/proposals')))
  app.get(`${base}/proposals/:id{[0-9]+}/decision`, (c) =>
    c.redirect(openPage(site, c).to(`/proposals/${c.req.param('id')}`)),
  )

  for (const { did, secrets } of demo?.members ?? []) {
    app.get('/demo/secrets', (c, next) =>
      c.req.query('member') === did ? c.json(secrets, 200, { 'cache-control': 'no-store' }) : next(),
    )
  }

  const missing: Handler = (c, next) => {
    if (!c.req.header('accept')?.includes('text/html') || c.req.path.startsWith('/api/')) return next()
    throw c.get('refusal') ?? new ForaError('notFound', 'not_found', `There is no page at ${quoted(c.req.path)}.`)
  }
  app.get(`${base}/*`, missing).get('*', missing)

  return app.onError(async (cause, c) => {
    const error = explain(cause)
    if (error === undefined) host.log.error({ err: cause, path: c.req.path }, 'page failed')
    const page = error && pageIfAny(site, c)
    const response = await respond(
      c,
      <Trouble error={error} page={page} />,
      page,
      error ? statusOfKind[error.kind] : 500,
    )
    if (error?.kind === 'unavailable') response.headers.set('refresh', '5')
    return response
  })
}

function pageIfAny(site: Site, c: Context): PageContext | undefined {
  return site.host.communities.findBySlug(c.req.param('slug') ?? '') && openPage(site, c)
}
