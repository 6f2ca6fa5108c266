import * as z from 'zod'
import type { Access } from '../../../member-client/access.ts'
import type { Identity } from '../../../member-client/identity.ts'
import type { CommunityConnection, Participant } from '../../../member-client/social/participant.ts'
import type { CommunityRecords } from '../../../protocol/community/records.ts'
import { CommunityView } from '../../../protocol/community/view.ts'
import type { Did } from '../../../protocol/did.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Completeness } from '../../../protocol/log.ts'
import type { Range, Records } from '../../../protocol/records.ts'

const answerSchema = z.object({ height: z.number(), time: z.number(), records: z.array(z.unknown()).min(1) })

/** A run can lead only a step further, as from a handle to its member, and no work has half as many steps. */
const mostRuns = 12

/**
 * The few records that one piece of work needs, in place of the whole log. Views cannot wait, so the work runs on what
 * is at hand, and runs again once what it asked for in vain has been fetched.
 */
export class PartialCommunity implements CommunityConnection {
  readonly access: Access
  readonly did: Did
  complete: Completeness = { height: 0, time: 0, trust: 'trusted-host' }
  readonly #held: Map<string, unknown> = new Map()
  readonly #wanted: Set<string> = new Set()

  constructor(access: Access, did: Did) {
    this.access = access
    this.did = did
    this.#take('summary', '')
    this.#take('settings', '')
  }

  view(): CommunityView {
    const records = {
      get: (kind: string, key: string) => this.#take(kind, key),
      list: (kind: string, range?: Range) => this.#take(range?.prefix === 'enforcer/' ? 'enforcer' : kind) ?? [],
    }
    return new CommunityView(this.did, records as Records<CommunityRecords>)
  }

  /** It lasts for one piece of work, so it is fresh already. */
  async refresh(): Promise<void> {}

  /** For work that changes nothing. */
  async read<T>(work: (community: CommunityConnection) => T | Promise<T>): Promise<T> {
    for (let run = 0; run < mostRuns; run++) {
      while (this.#wanted.size > 0) await this.#fetch()
      try {
        const result = await work(this)
        if (this.#wanted.size === 0) return result
      } catch (error) {
        if (this.#wanted.size === 0) throw error
      }
    }
    throw new ForaError('untrustworthy', 'host_lied', 'The hosts keep changing their answers. Try again in a moment.')
  }

  /** Hosts take nothing unsigned, and the device signs nothing in a run that is to be repeated. */
  act<T>({ identity, ...stores }: Omit<Participant, 'community'>, work: (self: Participant) => Promise<T>): Promise<T> {
    const sign: Identity['device']['sign'] = (bytes) =>
      this.#wanted.size === 0 ? identity.device.sign(bytes) : Promise.reject(new Error('Records are missing.'))
    const careful = { ...identity, device: { publicKey: identity.device.publicKey, sign } }
    this.#take('member', identity.did)
    return this.read((community) => work({ community, identity: careful, ...stores }))
  }

  #take(...name: string[]): unknown {
    const text = JSON.stringify(name)
    if (!this.#held.has(text)) this.#wanted.add(text)
    return this.#held.get(text) ?? undefined
  }

  async #fetch(): Promise<void> {
    const { hosts } = this.access
    const names = [...this.#wanted].slice(0, limits.recordsAtOnce.value)
    const request = { method: 'POST', body: `[${names.join()}]` }
    const { records, ...block } = await hosts.use((host) =>
      hosts.json(host, `/excerpt/${this.did}`, answerSchema, request),
    )
    this.complete = { ...this.complete, ...block }
    for (const [index, name] of names.slice(0, records.length).entries()) {
      this.#held.set(name, records[index])
      this.#wanted.delete(name)
    }
  }
}
