import { foldCommunity } from '../community/fold.ts'
import type { CommunityRecords } from '../community/records.ts'
import type { Did } from '../did.ts'
import { foldRegistry } from '../identity/fold.ts'
import type { RegistryRecords } from '../identity/records.ts'
import { LogMirror, type ReadLog } from '../log-mirror.ts'
import type { Fold } from '../records.ts'
import type { Logs } from './resolver.ts'

/** A client's logs. Each is read when it is first wanted, and again on `refresh`. */
export class Mirrors implements Logs {
  readonly #read: ReadLog
  readonly #communities: Map<Did, LogMirror<CommunityRecords>> = new Map()
  readonly #registries: Map<Did, LogMirror<RegistryRecords>> = new Map()

  constructor(read: ReadLog) {
    this.#read = read
  }

  community(did: Did): Promise<LogMirror<CommunityRecords>> {
    return this.#open(this.#communities, did, foldCommunity)
  }

  registry(did: Did): Promise<LogMirror<RegistryRecords>> {
    return this.#open(this.#registries, did, foldRegistry)
  }

  /** Brings one contract's log up to date, if it is held: to the present, or until it has a height. */
  async refresh(contract: Did, height?: number): Promise<void> {
    const mirror = this.#communities.get(contract) ?? this.#registries.get(contract)
    await (height === undefined ? mirror?.refresh() : mirror?.reach(height))
  }

  async refreshAll(): Promise<void> {
    await Promise.all([...this.#communities.values(), ...this.#registries.values()].map((mirror) => mirror.refresh()))
  }

  async #open<R>(held: Map<Did, LogMirror<R>>, did: Did, fold: Fold<R>): Promise<LogMirror<R>> {
    const mirror = held.get(did) ?? new LogMirror(did, fold, this.#read)
    held.set(did, mirror)
    try {
      if (mirror.complete === undefined) await mirror.refresh()
      return mirror
    } catch (error) {
      held.delete(did)
      throw error
    }
  }
}
