import { type DIDDocument, type DIDResolutionResult, Resolver as MethodRegistry } from 'did-resolver'
import type { CommunityRecords } from '../community/records.ts'
import { type Did, formatForaDid, parseForaDid } from '../did.ts'
import { ForaError, quoted } from '../errors.ts'
import { type MemberState, stateInRegistry, stateOfDocument } from '../identity/member-state.ts'
import type { RegistryRecords } from '../identity/records.ts'
import type { Multikey } from '../keys.ts'
import { keyDocument } from './did-key.ts'
import type { Version } from './did-url.ts'
import { type FetchWeb, webDocument } from './did-web.ts'
import { type CompleteLog, contentOf, type Resolved, resolveCommunity, resolveMember, unknownDid } from './from-log.ts'

export interface LiveLog<R> extends CompleteLog<R> {
  /** Reads on to the chain's present block, or throws. */
  refresh(): Promise<void>
}

/** A host's logs, or a client's. `member` is the DID for whose sake a registry is wanted. */
export interface Logs {
  community(did: Did): Promise<LiveLog<CommunityRecords>>
  registry(did: Did, member?: Did): Promise<LiveLog<RegistryRecords>>
}

/** Looks up members' DIDs. */
export interface Members {
  member(did: Did): Promise<MemberState>
  /** The DIDs of a registry for which a key has signed a change. */
  signedFor(registry: Did, key: Multikey): Promise<Did[]>
}

/** "Now" is always a little ahead of the last block, so a time that close is waited for. */
const patienceSeconds = 15
const pauseMs = 200

export async function resolveFora(logs: Logs, did: Did, version: Version): Promise<Resolved> {
  const { id, ...contract } = parseForaDid(did)
  if (id === undefined) {
    const log = await logs.community(did)
    return lookAgain(log, version, () => resolveCommunity(did, log, version))
  }
  const log = await logs.registry(formatForaDid(contract), did)
  return lookAgain(log, version, () => resolveMember(did, id, log, version))
}

/** Resolves `did:fora` from logs, and `did:key` and `did:web` through `did-resolver`. */
export class Resolver implements Members {
  readonly #logs: Logs
  readonly #others: MethodRegistry

  constructor(logs: Logs, fetchWeb: FetchWeb) {
    const found = (didDocument: DIDDocument): DIDResolutionResult => ({
      didDocument,
      didDocumentMetadata: {},
      didResolutionMetadata: {},
    })
    this.#logs = logs
    this.#others = new MethodRegistry({
      key: async (did) => found(keyDocument(did)),
      web: async (did) => found(await webDocument(did, fetchWeb)),
    })
  }

  async resolve(did: Did, version: Version = {}): Promise<Resolved> {
    if (did.startsWith('did:fora:')) return resolveFora(this.#logs, did, version)
    return { ...contentOf(await this.#other(did, version)), metadata: {} }
  }

  async member(did: Did): Promise<MemberState> {
    if (!did.startsWith('did:fora:')) return stateOfDocument({ ...(await this.#other(did, {})) })
    const { id, ...contract } = parseForaDid(did)
    if (id === undefined) throw new ForaError('invalid', 'invalid_did', `${did} is not a member's DID.`)
    const log = await this.#logs.registry(formatForaDid(contract), did)
    return lookAgain(log, {}, () => {
      const records = log.at(log.complete?.height)
      const identity = records.get('identity', id)
      if (identity === undefined) throw unknownDid(did)
      return stateInRegistry(records, id, identity)
    })
  }

  async signedFor(registry: Did, key: Multikey): Promise<Did[]> {
    const log = await this.#logs.registry(registry)
    await log.refresh()
    const ids = log.at(log.complete?.height).list('signedFor', { prefix: `${key}/`, limit: 100 })
    return ids.map((id) => `${registry}:${id}`)
  }

  async #other(did: Did, { height, time }: Version): Promise<DIDDocument> {
    if (/^did:(key|web):/.test(did) && (height ?? time) !== undefined) {
      throw new ForaError('invalid', 'invalid_options', 'Only a did:fora has past versions.')
    }
    const { didDocument } = /^did:(key|web):/.test(did) ? await this.#others.resolve(did) : { didDocument: null }
    if (didDocument !== null) return didDocument
    throw new ForaError('unsupported', 'unknown_method', `${quoted(did)} is not a did:fora, did:key or did:web.`)
  }
}

/** What a later block could bring is "not found" only after a fresh look, so that a node that is down never is. */
async function lookAgain<T>(log: LiveLog<unknown>, { time }: Version, look: () => T): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return look()
    } catch (error) {
      const mayCome = error instanceof ForaError && ['unknown_did', 'future_height', 'future_time'].includes(error.code)
      const isNear = time !== undefined && time - (log.complete?.time ?? 0) < patienceSeconds
      const attempts = mayCome && error.code === 'future_time' && isNear ? (patienceSeconds * 1000) / pauseMs : 1
      if (!mayCome || attempt >= attempts) throw error
      if (attempt > 0) await new Promise((resolve) => setTimeout(resolve, pauseMs))
      await log.refresh()
    }
  }
}
