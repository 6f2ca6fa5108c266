import type { Logger } from 'pino'
import type { Registry } from 'prom-client'
import type { Chains } from '../chain-client/chains.ts'
import type { Clock } from '../protocol/time.ts'
import type { HostConfig } from './config.ts'
import type { Database } from './database/open.ts'
import type { HostEvents } from './events.ts'
import type { Network } from './network/network.ts'
import type { Communities } from './watcher/communities.ts'
import type { Watcher } from './watcher/watcher.ts'

/** What every job of a host is given. */
export interface HostContext {
  readonly config: HostConfig
  /** This host's public address, without a trailing slash. */
  readonly origin: string
  readonly db: Database
  readonly log: Logger
  readonly now: Clock
  readonly metrics: Registry
  readonly events: HostEvents
  readonly chains: Chains
  /** The id of the solo chain that this host keeps, if it keeps one. */
  readonly soloChain?: string
  readonly network: Network
  readonly watcher: Watcher
  readonly communities: Communities
}
