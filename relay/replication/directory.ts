import { LRUCache } from 'lru-cache'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { day, minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import type { Sql } from '../database/statements.ts'
import { createRateLimit, type RateLimit } from '../http/rate-limit.ts'
import type { Community } from '../watcher/communities.ts'
import { PeerHost } from './peer-host.ts'
import { ListedKeys, SealingKey } from './sealing.ts'
import type { PeerList } from './wire.ts'

export type DirectoryContext = Pick<HostContext, 'origin' | 'now' | 'log' | 'network'> & {
  readonly config: Pick<HostContext['config'], 'peers' | 'syncMs'>
}

const noteEveryMs: number = 10 * minute * 1000
/** A peer that has been silent this long is no longer recommended, and gives way to a newcomer. */
const silentMs: number = 3 * noteEveryMs
const forgottenMs: number = 7 * day * 1000

/** The other hosts of each community: the seed hosts, the operator's choice, and a bounded number of announced ones. */
export class Directory {
  readonly key: SealingKey = new SealingKey()
  readonly #listedKeys: ListedKeys
  readonly #context: DirectoryContext
  readonly #sql: Sql
  readonly #limit: RateLimit
  readonly #failed: LRUCache<string, true>

  constructor(context: DirectoryContext, sql: Sql) {
    this.#context = context
    this.#sql = sql
    this.#listedKeys = new ListedKeys(4 * context.config.syncMs)
    this.#limit = createRateLimit(limits.peerAnnouncements, 10 * minute, context.now)
    this.#failed = new LRUCache({ max: 1000, ttl: 10 * context.config.syncMs })
  }

  listed(community: Community): string[] {
    const urls = [...community.view().settings.seedHosts, ...this.#context.config.peers]
    return urls.flatMap((url) => URL.parse(url)?.origin ?? []).filter((origin) => origin !== this.#context.origin)
  }

  all(community: Community): string[] {
    return [...new Set([...this.listed(community), ...this.#announced(community, forgottenMs)])]
  }

  /** What this host tells others. They read the seed list from the chain. */
  async describe(community: Community): Promise<PeerList> {
    const [peers, key] = [this.#announced(community, silentMs), await this.key.publicKey()]
    return { community: community.did, origin: this.#context.origin, peers, key }
  }

  /** Whether a seed host, or a peer that the operator named, gives this key as its own. */
  isListedKey(community: Community, key: string): Promise<boolean> {
    const ask = async (origin: string): Promise<string | undefined> =>
      (await new PeerHost(this.#context.network, origin, community.did).list()).key
    return this.#listedKeys.includes(key, this.listed(community), ask)
  }

  /** Keeps an announced host if there is room and it answers for the community under that address. Says whether. */
  async consider(community: Community, origin: string, source: string): Promise<boolean> {
    const { network, log, now } = this.#context
    const url = URL.parse(origin)
    const key = `${community.id} ${origin}`
    if (url?.origin !== origin || origin === this.#context.origin || this.#failed.has(key)) return false
    if (community.view().isBlocked(url.hostname) || this.#announced(community, forgottenMs).includes(origin))
      return false
    try {
      if (!this.#makeRoom(community, source)) return false
      this.#limit(source)
      const answer = await new PeerHost(network, origin, community.did).list()
      if (answer.community !== community.did || answer.origin !== origin) {
        throw new ForaError('untrustworthy', 'bad_peer', `${origin} goes by another address, or is no host of ours.`)
      }
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      if (error.kind !== 'rateLimited') this.#failed.set(key, true)
      log.debug({ peer: origin, source }, `an announced host was not kept: ${messageOf(error)}`)
      return false
    }
    // Others may have taken the room during the check.
    if (!this.#makeRoom(community, source)) return false
    this.#sql.run('REPLACE INTO peer_hosts VALUES (?, ?, ?, ?)', community.id, origin, source, now())
    log.info({ community: community.did, peer: origin }, 'found a peer')
    return true
  }

  noteAnswer(community: Community, origin: string): void {
    const now = this.#context.now()
    const text = 'UPDATE peer_hosts SET answered = ? WHERE community = ? AND origin = ? AND answered < ?'
    this.#sql.run(text, now, community.id, origin, now - noteEveryMs)
  }

  #announced(community: Community, withinMs: number): string[] {
    const view = community.view()
    const text = 'SELECT origin FROM peer_hosts WHERE community = ? AND answered > ?'
    return this.#sql
      .values<string>(text, community.id, this.#context.now() - withinMs)
      .filter((origin) => !view.isBlocked(new URL(origin).hostname))
  }

  /** A peer that answers is never pushed out, so newcomers cannot crowd out the hosts that were there first. */
  #makeRoom(community: Community, source: string): boolean {
    const rows = this.#sql.all<{ origin: string; source: string; answered: number }>(
      'SELECT * FROM peer_hosts WHERE community = ? ORDER BY answered',
      community.id,
    )
    const own = rows.filter((row) => row.source === source)
    const isSourceFull = own.length >= limits.peersPerSource.value
    if (!isSourceFull && rows.length < limits.peers.value) return true
    const [stalest] = isSourceFull ? own : rows
    if (stalest === undefined || stalest.answered > this.#context.now() - silentMs) return false
    this.#sql.run('DELETE FROM peer_hosts WHERE community = ? AND origin = ?', community.id, stalest.origin)
    return true
  }
}
