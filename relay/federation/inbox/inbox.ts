import type { HttpBindings } from '@hono/node-server'
import { Hono } from 'hono'
import { Counter } from 'prom-client'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { HostContext } from '../../context.ts'
import { Sql } from '../../database/statements.ts'
import { clientAddress } from '../../http/client-address.ts'
import type { Job } from '../../job.ts'
import { Loop } from '../../loop.ts'
import type { Posts } from '../../posts/posts.ts'
import { Importer } from '../guests/importer.ts'
import { listingRoutes } from '../guests/listing.ts'
import { followOtherHosts, type HostsOf } from '../guests/other-hosts.ts'
import { Places } from '../guests/places.ts'
import { WantedPosts } from '../guests/wanted.ts'
import type { Peers } from '../peers/peers.ts'
import { readBody } from './body.ts'
import { InboxMemory } from './memory.ts'
import type { OwnActors } from './own-actors.ts'
import { createReceive, type Receive } from './receive.ts'

export interface InboxParts {
  readonly posts: Posts
  readonly peers: Peers
  readonly actors: OwnActors
  /** The origins of a community's other hosts. */
  readonly hostsOf: HostsOf
}

const inboxPaths: string[] = ['/inbox', '/c/:slug/inbox', '/c/:slug/governance/inbox', '/c/:slug/members/:handle/inbox']

/** Everything that comes in from the fediverse, to this host's inboxes or by way of the community's other hosts. */
export function createInbox(context: HostContext, { posts, peers, actors, hostsOf }: InboxParts): Job {
  const { db, log, now } = context
  const places = new Places(posts, peers)
  const memory = new InboxMemory(new Sql(db), now)
  const wanted = new WantedPosts(context, (community, url, saidDeleted, signal) =>
    new Importer({ posts, peers, places, now }, community, signal).run(url, saidDeleted),
  )
  const tidying = new Loop({
    name: 'inbox',
    log,
    everyMs: 600_000,
    run() {
      memory.forgetOld()
      peers.forgetUnused()
    },
  })
  const background: Job[] = [wanted, followOtherHosts(context, posts, wanted, hostsOf), tidying]
  const receive = createReceive({ context, posts, peers, actors, places, wanted, memory })
  return {
    routes: listingRoutes(context, posts).route('/', inboxRoutes(context, actors, receive)),
    start() {
      for (const job of background) job.start?.()
    },
    async stop() {
      await Promise.all(background.map((job) => job.stop?.()))
    },
  }
}

/** An activity says whom it is for, so every inbox does the same with it. */
function inboxRoutes(context: HostContext, actors: OwnActors, receive: Receive): Hono {
  const { communities, config, log, metrics, origin } = context
  const counter = new Counter({
    name: 'fora_inbox_activities_total',
    help: 'Activities posted by other servers, by signature scheme and by outcome or code of refusal',
    labelNames: ['scheme', 'outcome'],
    registers: [metrics],
  })
  return new Hono().on('POST', inboxPaths, async (c) => {
    const { incoming } = c.env as HttpBindings
    const headers = incoming.headers as Record<string, string>
    const scheme = headers['signature-input'] ? 'rfc9421' : headers.signature ? 'cavage' : 'none'
    const slug = c.req.param('slug')
    if (
      slug !== undefined &&
      communities.getBySlug(slug) &&
      !actors.find(origin + c.req.path.slice(0, -'/inbox'.length))
    ) {
      throw new ForaError('notFound', 'unknown_actor', `No account has the inbox ${quoted(c.req.path)}.`)
    }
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
