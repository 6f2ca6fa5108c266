import { Gauge } from 'prom-client'
import type { Did } from '../../protocol/did.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import type { Images } from '../media/images.ts'
import type { Posts } from '../posts/posts.ts'
import type { Community } from '../watcher/communities.ts'
import { Directory } from './directory.ts'
import { Link, type LinkParts, type PeerStatus } from './link.ts'
import { RangeTree } from './range-tree.ts'
import { replicationRoutes } from './routes.ts'

export interface Replication extends Job {
  /** The origins of the community's other hosts, whether or not they answer. */
  peers(community: Community): string[]
  status(community: Community): PeerStatus[]
}

const communitiesAtFullPace = 50

export function createReplication(context: HostContext, posts: Posts, images: Images): Replication {
  const { communities, events, config } = context
  const directory = new Directory(context, posts.store.sql)
  const trees = new Map<number, RangeTree>()
  const links = new Map<Did, Map<string, Link>>()
  const linksOf = (did: Did): Link[] => [...(links.get(did)?.values() ?? [])]
  const allLinks = (): Link[] => [...links.keys()].flatMap(linksOf)

  const treeOf = ({ id }: Community): RangeTree => {
    const tree = trees.get(id) ?? new RangeTree(posts.store.sql, id)
    trees.set(id, tree)
    return tree
  }
  const onNewPeer = ({ did }: Community): void => linking.wake(did)
  // Members' own posts are pushed at once, so a host of many communities can reconcile each more seldom.
  const everyMs = (): number => config.syncMs * Math.max(1, links.size / communitiesAtFullPace)
  const parts: LinkParts = { context, posts, images, directory, downloads: new Map(), onNewPeer, everyMs }

  const relink = async (community: Community): Promise<void> => {
    const origins = directory.all(community)
    const current = links.get(community.did) ?? new Map<string, Link>()
    links.set(community.did, current)
    for (const origin of origins) {
      if (!current.has(origin)) current.set(origin, new Link(parts, community, treeOf(community), origin))
    }
    for (const [origin, link] of current) if (!origins.includes(origin) && current.delete(origin)) await link.stop()
  }
  const linking = new CommunityLoop(context, { name: 'peers', everyMs: config.syncMs, run: relink })

  /** News of a registry may concern any community. */
  const onChain = (did: Did): void => {
    linking.wake(did)
    for (const link of communities.has(did) ? linksOf(did) : allLinks()) link.chainChanged()
  }
  const onPosts = (did: Did): void => {
    const community = communities.find(did)
    if (community && images.nextMissing(community, '')) for (const link of linksOf(did)) link.lookForImages()
  }
  posts.store.objects.onErasure((community, position) => trees.get(community)?.forget(position))
  posts.intake.onOwnObject(({ did }, position) => {
    for (const link of linksOf(did)) link.push(position)
  })
  new Gauge({
    name: 'fora_peers',
    help: 'Other hosts of a community, by whether their last reconciliation worked',
    labelNames: ['did', 'working'],
    registers: [context.metrics],
    collect() {
      this.reset()
      for (const did of links.keys()) {
        for (const { status } of linksOf(did)) this.inc({ did, working: String(status.failure === undefined) })
      }
    },
  })

  return {
    routes: replicationRoutes(context, { posts, directory, treeOf, onNewPeer }),
    peers: (community) => directory.all(community),
    status: ({ did }) => linksOf(did).map((link) => link.status),
    start() {
      events.on('log', onChain).on('identity', onChain).on('posts', onPosts)
      linking.start()
    },
    async stop() {
      events.off('log', onChain).off('identity', onChain).off('posts', onPosts)
      await linking.stop()
      await Promise.all(allLinks().map((link) => link.stop()))
    },
  }
}
