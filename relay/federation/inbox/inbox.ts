import type { HttpBindings } from '@hono/node-server'
import { Hono } from 'hono'
import { Counter } from 'prom-client'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { HostContext } from '../../context.ts'
import { Sql } from '../../database/statements.ts'
import { clientAddress } from '../../http/client-address.ts'
import type { Job } from '../../job.ts'
import { Loop } from '../../loop.ts'
import { actorAt, actorPaths } from '../actors/routes.ts'
import { FetchQueue } from '../guests/fetch-queue.ts'
import { Importer } from '../guests/importer.ts'
import { listingRoutes } from '../guests/listing.ts'
import { followOtherHosts } from '../guests/other-hosts.ts'
import { keepPlaces } from '../guests/placeholders.ts'
import { type HostsOf, PostLocator } from '../guests/post-locator.ts'
import { readBody } from './body.ts'
import type { InboxServices } from './handler.ts'
import { Notices } from './notices.ts'
import { createReceive, type Receive } from './receive.ts'
import { SeenActivities } from './seen-activities.ts'

export interface InboxParts
  extends Pick<InboxServices, 'posts' | 'peers' | 'followers' | 'outgoing' | 'sentFollows' | 'audienceOf'> {
  readonly hostsOf: HostsOf
}

const sharedInbox = '/inbox'

/** Everything that comes in from the fediverse, to this host's inboxes or by way of the community's other hosts. */
export function createInbox(context: HostContext, { hostsOf, ...parts }: InboxParts): Job {
  const { posts, peers, outgoing, sentFollows } = parts
  const { db, log, now } = context
  const locator = new PostLocator({ posts, peers, hostsOf, isFollowed: (...of) => sentFollows.isFollowed(...of) })
  const seen = new SeenActivities(new Sql(db), now)
  const fetchQueue = new FetchQueue(context, (community, url, said, signal) =>
    new Importer({ posts, peers, locator, now }, community, signal).run(url, said),
  )
  const tidying = new Loop({
    name: 'inbox',
    log,
    everyMs: 600_000,
    run() {
      seen.forgetOld()
      peers.forgetUnused()
    },
  })
  const background: Job[] = [
    fetchQueue,
    followOtherHosts(context, posts, fetchQueue, hostsOf),
    keepPlaces(context, posts, fetchQueue, hostsOf),
    tidying,
  ]
  const notices = new Notices(context, { posts, peers, outgoing, seen })
  const receive = createReceive({ ...parts, context, locator, fetchQueue, seen, notices })
  return {
    routes: listingRoutes(context, posts).route('/', inboxRoutes(context, receive)),
    start() {
      for (const job of background) job.start?.()
    },
    async stop() {
      await Promise.all(background.map((job) => job.stop?.()))
    },
  }
}

/** An activity says whom it is for, so every inbox does the same with it. */
function inboxRoutes(context: HostContext, receive: Receive): Hono {
  const { communities, config, log, metrics, origin } = context
  const counter = new Counter({
    name: 'fora_inbox_activities_total',
    help: 'Activities posted by other servers, by signature scheme and by outcome or code of refusal',
    labelNames: ['scheme', 'outcome'],
    registers: [metrics],
  })
  return new Hono().on('POST', [sharedInbox, ...actorPaths('/inbox')], async (c) => {
    const { incoming } = c.env as HttpBindings
    const headers = incoming.headers as Record<string, string>
    const scheme = headers['signature-input'] ? 'rfc9421' : headers.signature ? 'cavage' : 'none'
    // Throws for an inbox that is nobody's.
    if (c.req.path !== sharedInbox) actorAt(c, communities)
    try {
      const body = await readBody(incoming, limits.activityBytes.value)
      const request = { method: 'POST', origin, target: incoming.url ?? '', headers, body }
      counter.inc({ scheme, outcome: await receive(request, clientAddress(c, config.trustedProxies)) })
      return c.body(null, 202)
    } catch (error) {
      if (error instanceof ForaError) {
        counter.inc({ scheme, outcome: error.code })
        log.debug({ code: error.code, userAgent: headers['user-agent'] }, error.message)
      }
      throw error
    }
  })
}
