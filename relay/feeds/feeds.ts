import { Hono } from 'hono'
import { etag } from 'hono/etag'
import type { Change } from '../../contracts-abi/community.ts'
import { describeAction, describeEffect, describeTally } from '../../protocol/community/describe-actions.ts'
import { describeStatus, settingsMet } from '../../protocol/community/describe-proposal.ts'
import type { Proposal } from '../../protocol/community/records.ts'
import { forFeeds } from '../../protocol/community/withheld.ts'
import { excerpt } from '../../protocol/excerpt.ts'
import { limits } from '../../protocol/limits.ts'
import { numberKey } from '../../protocol/records.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import type { Community } from '../watcher/communities.ts'
import { type AtomEntry, writeAtom } from './atom.ts'
import { type CalendarEvent, writeCalendar } from './icalendar.ts'

/** Decisions for feed readers, and deadlines for calendars. Their ids name no host, so any host's feed can take over. */
export function createFeeds({ communities, now }: HostContext): Job {
  const headers = (type: string): Record<string, string> => ({
    'content-type': `${type}; charset=utf-8`,
    'cache-control': 'public, max-age=300',
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
    'access-control-allow-origin': '*',
  })
  const routes = new Hono()
    .get('/c/:slug/decisions.atom', etag(), (c) => {
      const community = communities.getBySlug(c.req.param('slug'))
      const { settings, summary } = community.view()
      const [{ group }, { name }, entries] = [community.urls, settings.profile, decisionsOf(community)]
      const about = { id: `${community.did}#decisions`, title: `Decisions of ${name}`, author: name }
      const links = { self: `${group}/decisions.atom`, page: `${group}/proposals` }
      const feed = writeAtom({ ...about, ...links, updated: entries[0]?.time ?? summary.founded.time, entries })
      return c.body(feed, 200, headers('application/atom+xml'))
    })
    .get('/c/:slug/deadlines.ics', etag(), (c) => {
      const community = communities.getBySlug(c.req.param('slug'))
      const calendar = writeCalendar(community.view().settings.profile.name, deadlinesOf(community, instantOf(now())))
      return c.body(calendar, 200, headers('text/calendar'))
    })
  return { routes }
}

function decisionsOf({ did, log, urls, view: viewAt }: Community): AtomEntry[] {
  const view = viewAt()
  return log.entries({ limit: limits.feedEntries.value, reverse: true, kinds: ['proposal_decided'] }).map((entry) => {
    const { proposal: id } = entry.change as Extract<Change, { kind: 'proposal_decided' }>
    const proposal = forFeeds(view.proposal(id) as Proposal, view)
    const { title, text, actions } = proposal
    const settings = settingsMet({ view: viewAt }, proposal, view)
    const words = [excerpt(text, 1000), ...actions.map((action) => `- ${describeAction(action, view, settings)}`)]
    return {
      id: `${did}#decision-${id}`,
      title: `${title}: ${describeStatus(proposal, entry.time)}`,
      url: urls.proposal(id),
      time: entry.time,
      text: [`${describeTally(proposal.tally)}.`, ...words].filter(Boolean).join('\n'),
    }
  })
}

/** A deadline leaves the calendar with its vote, so that nobody is called to one that was decided early. */
function deadlinesOf({ did, urls, view: viewAt }: Community, now: number): CalendarEvent[] {
  const view = viewAt()
  const range = { after: numberKey(now - day), limit: limits.feedEntries.value }
  const votes = view.records.list('deadline', range).map((id) => {
    const proposal = view.proposal(id) as Proposal
    const notice = proposal.decision?.noticeUntil
    return {
      id: `${did}#${notice ? 'notice' : 'deadline'}-${id}`,
      title: `${notice ? 'Takes effect' : 'Vote closes'}: ${forFeeds(proposal, view).title}`,
      text: `${notice ? 'Until then it can be called off. See' : 'It may be decided sooner. Vote at'} ${urls.proposal(id)}`,
      url: urls.proposal(id),
      at: notice ?? proposal.closesAt,
      stamp: proposal.opened.time,
    }
  })
  const changes = view.pendingChanges({ limit: limits.feedEntries.value }).map(({ id, member, effect, validFrom }) => ({
    id: `${did}#change-${id}`,
    title: `Takes effect: ${describeEffect(effect, view.nameOf(member))}`,
    text: 'Until then the members can stop it.',
    url: `${urls.group}/pending`,
    at: validFrom,
    stamp: validFrom - view.settings.parameters.delay,
  }))
  return [...votes, ...changes]
}
