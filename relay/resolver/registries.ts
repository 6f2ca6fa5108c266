import { type Did, formatForaDid, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { changedIdentity, foldRegistry } from '../../protocol/identity/fold.ts'
import type { RegistryRecords } from '../../protocol/identity/records.ts'
import { limits } from '../../protocol/limits.ts'
import type { HostContext } from '../context.ts'
import type { FollowedLog } from '../watcher/followed-log.ts'

type RegistryLog = FollowedLog<RegistryRecords>

/** The registries that a host follows: those that its communities name or approve, the configured ones, and its members'. */
export class Registries {
  readonly #context: HostContext
  readonly #followed: Map<Did, { readonly log: RegistryLog; announced: number }> = new Map()
  #forMembers = 0

  constructor(context: HostContext) {
    this.#context = context
    for (const did of context.config.registries) this.follow(did)
  }

  /** Undefined for a registry that the host has no reason to follow. */
  async open(did: Did, member?: Did): Promise<RegistryLog | undefined> {
    if (this.#followed.has(did) || member === undefined) return this.#followed.get(did)?.log
    const { communities, chains } = this.#context
    const belongs = communities.all().some(({ view }) => view().member(member) ?? view().application(member))
    const { chain, contract } = parseContractDid(did)
    if (!belongs || (await chains.get(chain).contractInfo(contract)) === undefined) return undefined
    // Anyone may ask to join, naming any contract.
    if (!this.#followed.has(did) && ++this.#forMembers > limits.memberRegistries.value) {
      const message = `This host follows no more registries unasked. Its operator can list ${did} under registries.`
      throw new ForaError('unsupported', 'not_followed', message)
    }
    return this.follow(did)
  }

  /** Call it whenever a community's log has news. The DID of anything else is ignored. */
  followFor(did: Did): void {
    const { communities, chains } = this.#context
    const view = communities.find(did)?.view()
    const contract = view?.summary.registry
    if (contract !== undefined) this.follow(formatForaDid({ chain: parseContractDid(did).chain, contract }))
    for (const { registry } of view?.channels() ?? []) if (chains.reaches(registry)) this.follow(registry)
  }

  /** Tells the other jobs whose documents a registry's new entries have changed. */
  announce(registry: Did): void {
    const followed = this.#followed.get(registry)
    while (followed !== undefined) {
      const entries = followed.log.entries({ after: followed.announced, limit: limits.logPageEntries.value })
      if (entries.length === 0) return
      for (const entry of entries) {
        followed.announced = entry.seq
        const id = changedIdentity(entry)
        if (id !== undefined) this.#context.events.emit('identity', `${registry}:${id}`)
      }
    }
  }

  follow(did: Did): RegistryLog {
    const log = this.#context.watcher.follow(did, foldRegistry)
    if (!this.#followed.has(did))
      this.#followed.set(did, { log, announced: log.cursorAt(log.complete?.height ?? 0).seq })
    return log
  }
}
