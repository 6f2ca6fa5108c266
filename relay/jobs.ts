import { createAuthentication } from './authentication/authentication.ts'
import type { HostContext } from './context.ts'
import { createMessageRoutes } from './federation/direct-messages/routes.ts'
import { createFederation, type Federation } from './federation/federation.ts'
import { createFeeds } from './feeds/feeds.ts'
import { createFounding, type Founding } from './founding/founding.ts'
import { createDormancyChecks } from './governance/dormancy.ts'
import { createPayer, type Payer } from './governance/payer.ts'
import { createGovernanceRoutes } from './governance/routes.ts'
import { createSettler } from './governance/settler.ts'
import { createUpgradeRoute } from './governance/upgrade-route.ts'
import { createKeySync } from './ibc/key-sync.ts'
import { createInvitationMail } from './invitations/mail.ts'
import type { Job } from './job.ts'
import { createMedia, type Media } from './media/media.ts'
import type { SendMail } from './notifications/delivery/smtp.ts'
import { createNotifications, type Notifications } from './notifications/notifications.ts'
import { createHealth } from './operations/health.ts'
import { createMetrics } from './operations/metrics.ts'
import { createPosts, type Posts } from './posts/posts.ts'
import { createAccountLookup } from './posts/routes/account-lookup.ts'
import { createReceipts } from './receipts/receipts.ts'
import { createReplication, type Replication } from './replication/replication.ts'
import { createResolver, type HostResolver } from './resolver/resolver.ts'
import { createVocabulary } from './vocabulary/vocabulary.ts'

/** The host's jobs, each given what it needs. They start in this order and stop in reverse. */
export type Jobs = {
  readonly payer: Payer
  readonly resolver: HostResolver
  readonly posts: Posts
  readonly media: Media
  readonly replication: Replication
  readonly federation: Federation
  readonly notifications: Notifications
  readonly invitations: Job
  readonly founding: Founding
  readonly feeds: Job
  readonly accounts: Job
  readonly messages: Job
  readonly governance: Job
  readonly keySync: Job
  readonly settler: Job
  readonly dormancy: Job
  readonly upgrade: Job
  readonly receipts: Job
  readonly vocabulary: Job
  readonly health: Job
  readonly metrics: Job
}

export function createJobs(context: HostContext, sendMail?: SendMail): Jobs {
  const payer = createPayer(context)
  const keySync = createKeySync(context, payer)
  const resolver = createResolver(context)
  const authenticate = createAuthentication(context, async (did) => (await resolver.member(did)).authentication)
  const posts = createPosts(context, { resolveKeys: async (did) => (await resolver.member(did)).signing, authenticate })
  const media = createMedia(context, authenticate)
  const replication = createReplication(context, posts, media.images)
  const federation = createFederation(context, { posts, hostsOf: replication.peers })
  const notifications = createNotifications(context, posts.store, authenticate, sendMail)
  return {
    payer,
    resolver,
    posts,
    media,
    replication,
    federation,
    notifications,
    invitations: createInvitationMail(context, authenticate, notifications.sendMail),
    founding: createFounding(context, { payer, resolver }),
    feeds: createFeeds(context),
    accounts: createAccountLookup(context, authenticate, (name) => federation.peers.lookUp(name)),
    messages: createMessageRoutes(context, { store: posts.store, peers: federation.peers, authenticate }),
    governance: createGovernanceRoutes(context, keySync),
    keySync,
    settler: createSettler(context, payer),
    dormancy: createDormancyChecks(context, payer),
    upgrade: createUpgradeRoute(context, payer),
    receipts: createReceipts(context),
    vocabulary: createVocabulary(),
    health: createHealth(context, payer.warnings),
    metrics: createMetrics(context),
  }
}
