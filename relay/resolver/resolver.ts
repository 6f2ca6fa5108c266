import { LRUCache } from 'lru-cache'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { MemberState } from '../../protocol/identity/member-state.ts'
import { limits } from '../../protocol/limits.ts'
import { type LiveLog, type Logs, Resolver } from '../../protocol/resolution/resolver.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import type { FollowedLog } from '../watcher/followed-log.ts'
import { bindingRoutes } from './binding.ts'
import { fetchWebThrough } from './fetch-web.ts'
import { memberRoutes } from './member-routes.ts'
import { Registries } from './registries.ts'

export interface HostResolver extends Job {
  readonly dids: Resolver
  /** A member's keys, whatever the method of their DID. */
  member(did: Did): Promise<MemberState>
  /** For a registry that no community names yet. */
  followRegistry(did: Did): void
}

export function createResolver(context: HostContext): HostResolver {
  const { events, network } = context
  const registries = new Registries(context)
  const dids = new Resolver(hostLogs(context, registries), fetchWebThrough(network))

  // A did:web costs a request to another server, which each signed request would otherwise repeat.
  const onTheWeb = new LRUCache<Did, Promise<MemberState>>({ max: 1000, ttl: limits.webDidSeconds.value * 1000 })
  const member = (did: Did): Promise<MemberState> => {
    if (!did.startsWith('did:web:')) return dids.member(did)
    if (!onTheWeb.has(did)) onTheWeb.set(did, dids.member(did))
    return onTheWeb.get(did) as Promise<MemberState>
  }

  const onLog = (contract: Did): void => {
    registries.followFor(contract)
    registries.announce(contract)
  }
  return {
    dids,
    member,
    followRegistry: (did) => void registries.follow(did),
    routes: bindingRoutes(context, dids).route(
      '/',
      memberRoutes(context, { member, signedFor: (...of) => dids.signedFor(...of) }),
    ),
    start() {
      for (const did of context.communities.dids()) registries.followFor(did)
      events.on('log', onLog)
    },
    stop: () => void events.off('log', onLog),
  }
}

function hostLogs({ watcher, communities, chains }: HostContext, registries: Registries): Logs {
  const live = async <R>(log: FollowedLog<R>): Promise<LiveLog<R>> => {
    if (log.complete === undefined) await watcher.firstRead(log.did)
    return {
      at: (height) => log.at(height),
      get complete() {
        return log.complete
      },
      refresh: () => watcher.caughtUp(log.did),
    }
  }
  const sound = (): Did[] => communities.dids().filter((did) => !watcher.statusOf(did)?.isBroken)
  /** Only the chain can say that a DID does not exist. */
  const notFollowed = async (did: Did): Promise<never> => {
    const { chain, contract } = parseContractDid(did)
    if ((await chains.get(chain).contractInfo(contract)) === undefined) {
      throw new ForaError('notFound', 'unknown_did', `There is no contract ${contract} on ${chain}.`)
    }
    const advice = 'Ask a host that does, or a node: fora resolve --rpc <url>.'
    throw new ForaError('unsupported', 'not_followed', `This host does not follow ${did}. ${advice}`)
  }
  return {
    async community(did) {
      if (!communities.has(did)) return notFollowed(did)
      if (communities.find(did) === undefined) await watcher.firstRead(did)
      return live(communities.get(did).log)
    },
    async registry(did, member) {
      let log = await registries.open(did, member)
      if (log === undefined) {
        // The community that names it may not have been read yet.
        await Promise.all(sound().map((community) => watcher.caughtUp(community)))
        log = await registries.open(did, member)
      }
      return live(log ?? (await notFollowed(did)))
    },
  }
}
