import type { Hono } from 'hono'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'
import { createApi } from '../http/api.ts'
import type { Job } from '../job.ts'
import type { Posts } from '../posts/posts.ts'
import type { Community } from '../watcher/communities.ts'
import { actorDocument } from './actors/documents.ts'
import { ActorKeys } from './actors/keys.ts'
import { application } from './actors/local-actor.ts'
import { actorRoutes } from './actors/routes.ts'
import { createAttempt } from './delivery/attempt.ts'
import { Outgoing } from './delivery/outgoing.ts'
import { DeliveryQueue } from './delivery/queue.ts'
import { DeliveryStore } from './delivery/store.ts'
import { nodeinfoRoutes } from './discovery/nodeinfo.ts'
import { webfingerRoutes } from './discovery/webfinger.ts'
import { Followers } from './followers/followers.ts'
import { pictureRoutes } from './guests/pictures.ts'
import type { HostsOf } from './guests/post-locator.ts'
import { createInbox } from './inbox/inbox.ts'
import { Peers } from './peers/peers.ts'
import { Audience, type PublishingParts } from './publishing/audience.ts'
import { publishLateMention } from './publishing/member-posts.ts'
import { Mentions } from './publishing/mentions.ts'
import { createMoves } from './publishing/moves.ts'
import { outboxRoutes } from './publishing/outbox.ts'
import { createPublisher } from './publishing/publisher.ts'
import { SentFollows } from './publishing/sent-follows.ts'
import { threadRoutes } from './threads/routes.ts'

export interface FederationNeeds {
  readonly posts: Posts
  /** The origins of a community's other hosts. */
  readonly hostsOf: HostsOf
}

export interface Federation extends Job {
  readonly peers: Peers
  readonly followers: Followers
}

/** A host's part in the fediverse, in both directions. */
export function createFederation(context: HostContext, { posts, hostsOf }: FederationNeeds): Federation {
  const { origin } = context
  const sql = new Sql(context.db)
  const keys = new ActorKeys(sql)
  const peers = new Peers(context, async () => (await keys.of(origin + application.path)).rsa)
  const followers = new Followers(sql)
  const store = new DeliveryStore(sql)
  const queue = new DeliveryQueue(context, store, createAttempt(context, { store, keys, peers, followers }))
  const outgoing = new Outgoing(sql, queue)
  const sentFollows = new SentFollows(sql, posts.read, outgoing)
  const audienceOf = (community: Community, only?: readonly string[]): Audience => new Audience(community, parts, only)
  const mentions = new Mentions(context, posts, peers, (community, post, actor) =>
    publishLateMention(audienceOf(community), post, actor),
  )
  const parts: PublishingParts = {
    posts,
    peers,
    followers,
    sentFollows,
    mentions,
    outgoing,
    reviewMoves: () => moves.wake(),
  }
  const moves = createMoves(context, sql, parts)
  const sources = { origin, read: posts.read, followers }
  const publisher = createPublisher(context, sql, parts, async (actor) =>
    actorDocument(actor, await keys.of(actor.id), sources),
  )
  const inbox = createInbox(context, { posts, peers, followers, outgoing, sentFollows, audienceOf, hostsOf })

  const routes = createApi()
  const served = [
    actorRoutes(context, keys, sources),
    outboxRoutes(context, posts, outgoing),
    threadRoutes(context, posts),
    pictureRoutes(context, posts),
    webfingerRoutes(context),
    nodeinfoRoutes(context, posts.read),
    inbox.routes as Hono,
  ]
  for (const part of served) routes.route('/', part)
  const jobs: Job[] = [queue, publisher, mentions, moves, inbox]
  return {
    routes,
    peers,
    followers,
    start() {
      for (const job of jobs) job.start?.()
    },
    async stop() {
      for (const job of jobs.toReversed()) await job.stop?.()
    },
  }
}
