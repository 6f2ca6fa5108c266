import type { Action } from '../contracts-abi/community.ts'
import { prepareAction } from '../protocol/community/prepare.ts'
import type { CommunityRecords } from '../protocol/community/records.ts'
import { CommunityView } from '../protocol/community/view.ts'
import type { Did } from '../protocol/did.ts'
import type { Completeness, LogEntry } from '../protocol/log.ts'
import type { LogMirror } from '../protocol/log-mirror.ts'
import type { Receipt } from '../protocol/message.ts'
import { resolveCommunity } from '../protocol/resolution/from-log.ts'
import { type Access, deliver, signFor } from './access.ts'
import type { Identity } from './identity.ts'

/** Signs and sends a governance message. It needs no copy of the log. */
async function sendAction(
  access: Access,
  community: Did,
  { did, voter }: Pick<Identity, 'did' | 'voter'>,
  action: Action,
): Promise<Receipt> {
  return deliver(access, community, await signFor(access, community, did, voter, action))
}

/** A community as a client has read it from the log. */
export class CommunityClient {
  readonly access: Access
  readonly did: Did
  readonly #log: LogMirror<CommunityRecords>

  private constructor(access: Access, log: LogMirror<CommunityRecords>) {
    this.access = access
    this.did = log.did
    this.#log = log
    this.#followSeedHosts()
  }

  static async open(access: Access, did: Did): Promise<CommunityClient> {
    return new CommunityClient(access, await access.logs.community(did))
  }

  /** The block up to which the log is read, and what that rests on. */
  get complete(): Completeness {
    return this.#log.complete as Completeness
  }

  get entries(): readonly LogEntry[] {
    return this.#log.entries
  }

  /** A height in the future or before the founding is refused. */
  view(height?: number): CommunityView {
    if (height !== undefined) resolveCommunity(this.did, this.#log, { height })
    return new CommunityView(this.did, this.#log.at(height ?? this.complete.height))
  }

  async refresh(): Promise<void> {
    await this.access.logs.refreshAll()
    this.#followSeedHosts()
  }

  async send(identity: Pick<Identity, 'did' | 'voter'>, action: Action): Promise<Receipt> {
    if ('vote' in action && this.view().proposal(action.vote.proposal) === undefined) await this.refresh()
    const receipt = await sendAction(this.access, this.did, identity, prepareAction(action, this.view()))
    this.#followSeedHosts()
    return receipt
  }

  #followSeedHosts(): void {
    this.access.hosts.add(this.view().settings.seedHosts)
  }
}
