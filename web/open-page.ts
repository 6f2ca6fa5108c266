import type { Context } from 'hono'
import { getCookie } from 'hono/cookie'
import type { Completeness } from '../protocol/log.ts'
import { instantOf } from '../protocol/time.ts'
import { clientAddress } from '../relay/http/client-address.ts'
import { type PageContext, viewerOf, withQuery } from './page-context.ts'
import { blockAt, heightOf } from './pages/history/moments.ts'
import { viewerCookie } from './viewer-cookie.ts'

export type Site = Pick<PageContext, 'host' | 'jobs' | 'demo'>

/** The pages that can show the community as it was. Links between them stay at that height. */
const travelling: RegExp = /^\/(officers|pending|rules|hosts|record|(proposals|members)(\/[^/]+)?)$/

/** `moment` is a height or a date to travel back to. */
export function openPage(site: Site, c: Context, moment?: string): PageContext {
  const { host } = site
  const community = host.communities.getBySlug(c.req.param('slug') ?? '')
  const head = community.log.complete as Completeness
  const past = moment === undefined ? undefined : heightOf(community, moment)
  const view = community.view(past)
  const claimed = getCookie(c, viewerCookie(host.origin, view))
  return {
    ...site,
    community,
    view,
    head,
    past,
    now: past === undefined ? Math.max(instantOf(host.now()), head.time) : blockAt(community, past).time,
    drawnAt: Date.now(),
    viewer: claimed?.startsWith('did:') ? viewerOf(view, claimed, past === undefined) : undefined,
    caller: clientAddress(c, host.config.trustedProxies),
    url: new URL(c.req.url),
    params: c.req.param(),
    to: (path = '', query = {}) =>
      withQuery(`/c/${community.slug}${path}`, { ...query, at: travelling.test(path) ? past : undefined }),
  }
}

export function travels(path: string): boolean {
  return travelling.test(path)
}
