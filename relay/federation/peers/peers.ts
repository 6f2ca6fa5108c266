import {
  type ActorKey,
  type RemoteActor,
  readActor,
  readCapabilities,
  readKeys,
  rfc9421,
} from '../../../protocol/activitystreams/actor.ts'
import { inPlainTerms } from '../../../protocol/activitystreams/expansion.ts'
import { resolveFragment } from '../../../protocol/activitystreams/fragments.ts'
import { isSameOrigin, normaliseId, originOf, splitFragment } from '../../../protocol/activitystreams/ids.ts'
import { idOf, isNode, type Node, nodesOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { day, instantOf, minute } from '../../../protocol/time.ts'
import { createRateLimit, type RateLimit } from '../../http/rate-limit.ts'
import type { Answer } from '../../network/network.ts'
import type { SigningKey } from '../signatures/signature.ts'
import { checkOrigin, documentIn } from './documents.ts'
import { orElse } from './failures.ts'
import { createKnownActors, type KnownActor, type KnownActors } from './known-actors.ts'
import { type PeersContext, type Sending, SignedRequests } from './signed-requests.ts'
import { createSoftwareLookup, type SoftwareOf } from './software.ts'
import { findByHandle } from './webfinger.ts'

const freshFor = day
const keptFor = 90 * day

/** Other servers: their documents, accounts and keys, and the signature scheme that each takes. */
export class Peers {
  readonly softwareOf: SoftwareOf
  readonly #context: PeersContext
  readonly #ownKey: () => Promise<SigningKey | undefined> | SigningKey | undefined
  readonly #requests: SignedRequests
  readonly #known: KnownActors
  readonly #loading: Map<string, Promise<RemoteActor>> = new Map()
  readonly #perActor: RateLimit
  readonly #perServer: RateLimit

  /** `ownKey` signs GETs, which GoToSocial and Mastodon's secure mode require. */
  constructor(context: PeersContext, ownKey: () => Promise<SigningKey | undefined> | SigningKey | undefined) {
    this.softwareOf = createSoftwareLookup(context.network)
    this.#context = context
    this.#ownKey = ownKey
    this.#requests = new SignedRequests(context)
    this.#known = createKnownActors(context.db)
    this.#perActor = createRateLimit(limits.actorFetches, minute, context.now)
    this.#perServer = createRateLimit(limits.serverFetches, minute, context.now)
  }

  /** Signs and posts an activity, in the scheme that the server takes. Any HTTP status is an answer. */
  post(inbox: string, body: string | Uint8Array, key: SigningKey, sending?: Sending): Promise<Answer> {
    return this.#requests.post(inbox, body, key, sending)
  }

  /** An object as its own origin serves it, in plain terms. */
  async fetch(id: string, sending?: Sending): Promise<Node> {
    const { document, location } = await this.#fetchDocument(id, sending)
    const part = resolveFragment(document, id)
    if (isNode(part) && part.id !== undefined) checkOrigin(part, location)
    return isNode(part) ? part : document
  }

  /** Without a fetch. */
  peek(id: string): RemoteActor | undefined {
    return this.#known.get(normaliseId(id))?.actor
  }

  knowsKey(keyId: string): boolean {
    return this.#ownerOf(normaliseId(keyId)) !== undefined
  }

  /** While its server is down, an account stays as it was last seen. */
  async actor(id: string): Promise<RemoteActor> {
    const known = this.#known.get(normaliseId(id))
    return known === undefined ? this.refresh(id) : this.#unlessStale(known)
  }

  refresh(id: string): Promise<RemoteActor> {
    const address = normaliseId(id)
    return this.#once(address, () => this.#load(address))
  }

  /** By id or by `name@host`. */
  async lookUp(account: string): Promise<RemoteActor> {
    return this.actor(originOf(account) === undefined ? await findByHandle(this.#context.network, account) : account)
  }

  forget(id: string): void {
    this.#known.delete(id)
  }

  forgetUnused(): void {
    this.#known.deleteUnusedSince(instantOf(this.#context.now()) - keptFor)
  }

  /** The owner of a key, if the key passes `check`. A known key that fails is fetched again: it may have been rotated. */
  async signer(keyId: string, check: (key: ActorKey) => Promise<boolean>): Promise<RemoteActor | undefined> {
    const id = normaliseId(keyId)
    const passes = async (actor: RemoteActor): Promise<boolean> => {
      // A few servers name the actor instead of its key.
      const key = actor.keys.find((candidate) => candidate.id === id) ?? (actor.id === id ? actor.keys[0] : undefined)
      return key !== undefined && check(key)
    }
    const known = this.#ownerOf(id)
    if (known === undefined) {
      const owner = await this.#once(id, () => this.#loadOwner(id))
      return (await passes(owner)) ? owner : undefined
    }
    const cached = await this.#unlessStale(known)
    if (await passes(cached)) return cached
    const fresh = await this.refresh(cached.id).catch(orElse(undefined))
    return fresh !== undefined && (await passes(fresh)) ? fresh : undefined
  }

  #ownerOf(keyId: string): KnownActor | undefined {
    return this.#known.ownerOf(keyId) ?? this.#known.get(keyId)
  }

  /** A deleted account keeps its key here, or its own Delete could not be checked. */
  #unlessStale({ actor, fetchedAt }: KnownActor): RemoteActor | Promise<RemoteActor> {
    return instantOf(this.#context.now()) - fetchedAt < freshFor ? actor : this.refresh(actor.id).catch(orElse(actor))
  }

  async #once(id: string, load: () => Promise<RemoteActor>): Promise<RemoteActor> {
    const running = this.#loading.get(id)
    if (running !== undefined) return running
    this.#perActor(id)
    const loading = load().finally(() => this.#loading.delete(id))
    this.#loading.set(id, loading)
    return loading
  }

  async #fetchDocument(id: string, sending?: Sending): Promise<{ document: Node; location: string }> {
    this.#perServer(originOf(id) ?? '')
    const answer = await this.#requests.get(splitFragment(id)[0], await this.#ownKey(), sending)
    const document = await inPlainTerms(documentIn(answer))
    checkOrigin(document, answer.url.href)
    return { document, location: normaliseId(answer.url.href) }
  }

  /** The key's address may give its actor, the key alone, or GoToSocial's stub of the actor. */
  async #loadOwner(keyId: string): Promise<RemoteActor> {
    const { document, location } = await this.#fetchDocument(keyId)
    const owner = readKeys(document).find((key) => key.id === keyId)?.owner ?? idOf(document) ?? ''
    if (!isSameOrigin(owner, keyId)) {
      throw new ForaError('forbidden', 'wrong_origin', `The key ${quoted(keyId)} names an owner on another server.`)
    }
    return owner === location && idOf(document) === location ? this.#keep(document) : this.#load(owner)
  }

  /** An actor is believed only from its own address. */
  async #load(id: string, mayMove = true): Promise<RemoteActor> {
    const document = await this.fetch(id)
    const stated = idOf(document) ?? ''
    if (stated === id) return this.#keep(document)
    if (mayMove && isSameOrigin(stated, id)) return this.#load(stated, false)
    throw new ForaError('forbidden', 'wrong_origin', `${quoted(id)} gives another actor, ${quoted(stated)}.`)
  }

  async #keep(document: Node): Promise<RemoteActor> {
    const stated = readActor(document)
    const [keys, linked] = await Promise.all([
      Promise.all(stated.keys.map((key) => this.#complete(key, stated.id))),
      stated.capabilities.length === 0 ? this.#linkedCapabilities(document, stated.id) : [],
    ])
    const actor = { ...stated, keys: keys.flat(), capabilities: [...stated.capabilities, ...linked] }
    this.#known.put({ actor, fetchedAt: instantOf(this.#context.now()) })
    if (actor.capabilities.includes(rfc9421)) this.#requests.prefer(originOf(actor.id) ?? '', 'rfc9421')
    return actor
  }

  async #complete(key: ActorKey, owner: string): Promise<ActorKey[]> {
    if (key.pem !== undefined || key.multikey !== undefined) return [key]
    const document = await this.fetch(key.id).catch(orElse({}))
    return readKeys(document).filter((found) => found.id === key.id && found.owner === owner)
  }

  async #linkedCapabilities(document: Node, actor: string): Promise<string[]> {
    const generator = idOf(document.generator)
    const isListed = nodesOf(document.generator).some((node) => node.implements !== undefined)
    if (generator === undefined || isListed || !isSameOrigin(generator, actor)) return []
    return readCapabilities(await this.fetch(generator).catch(orElse({})))
  }
}
