import { randomUUID } from 'node:crypto'
import { createFederation, generateCryptoKeyPair, MemoryKvStore } from '@fedify/fedify'
import * as as from '@fedify/vocab'
import { preloadedContexts } from '@fedify/vocab-runtime'
import { vi } from 'vitest'
import { type Json, serveOnLoopback } from '../loopback.ts'

export interface FedifyPeerOptions {
  /** The scheme that it signs with first, and the only one that its inbox takes. */
  readonly scheme?: 'cavage' | 'rfc9421'
  /** Adds FEP-8b32 proofs to what it sends. */
  readonly proofs?: boolean
  /** Serves its account and posts only to signed GETs, as GoToSocial does. */
  readonly signedFetch?: boolean
}

/** An activity that Fedify verified and passed to its listener. */
export interface Received {
  readonly activity: as.Activity
  /** As it was on the wire. */
  readonly json: Json
}

export type FedifyPeer = Awaited<ReturnType<typeof startFedifyPeer>>

const specs = { cavage: 'draft-cavage-http-signatures-12', rfc9421: 'rfc9421' } as const
const rsa = { name: 'RSASSA-PKCS1-v1_5', modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1), hash: 'SHA-256' }
const newRsaKey = () => crypto.subtle.generateKey(rsa, true, ['sign', 'verify']) as Promise<CryptoKeyPair>

/** A real Fedify server on loopback with one account, `alice`, who accepts every follower. It shares no code with Fora. */
export async function startFedifyPeer({ scheme = 'cavage', proofs, signedFetch }: FedifyPeerOptions = {}) {
  const keys = [await newRsaKey(), ...(proofs ? [await generateCryptoKeyPair('Ed25519')] : [])]
  const notes = new Map<string, as.Note>()
  const follows = new Map<string, as.Follow>()
  const received: Received[] = []
  /** Every POST to its inboxes, taken or not. */
  const knocks: { scheme: string; status: number; json: Json; answer: string }[] = []
  /** A test can hold a POST up, or drop it by throwing, before Fedify sees it. */
  const gate: { before?: (json: Json) => unknown } = {}
  const federation = createFederation<Json | undefined>({
    kv: new MemoryKvStore(),
    allowPrivateAddress: true,
    firstKnock: specs[scheme],
  })
  keepOnLoopback(federation)

  federation
    .setActorDispatcher('/users/{identifier}', async (context, identifier) => {
      if (identifier !== 'alice') return null
      const pairs = await context.getActorKeyPairs(identifier)
      return new as.Person({
        id: context.getActorUri(identifier),
        preferredUsername: identifier,
        name: 'Alice',
        inbox: context.getInboxUri(identifier),
        endpoints: new as.Endpoints({ sharedInbox: context.getInboxUri() }),
        publicKey: pairs[0]?.cryptographicKey,
        assertionMethods: pairs.map((pair) => pair.multikey),
      })
    })
    .setKeyPairsDispatcher(() => keys)
    .authorize(async (context) => !signedFetch || (await context.getSignedKey()) !== null)
  federation
    .setObjectDispatcher(as.Note, '/notes/{id}', (context) => notes.get(context.url.href) ?? null)
    .authorize(async (context) => !signedFetch || (await context.getSignedKey()) !== null)
  federation.setInboxListeners('/users/{identifier}/inbox', '/inbox').on(as.Activity, async (context, activity) => {
    if (activity instanceof as.Follow) {
      await send(String(activity.actorId), new as.Accept({ ...fresh(), object: activity }))
    }
    received.push({ activity, json: context.data ?? {} })
  })

  const server = await serveOnLoopback(async (incoming) => {
    const { method, headers, url } = incoming
    if (method !== 'POST') return federation.fetch(new Request(url, { method, headers }), { contextData: undefined })
    const body = await incoming.text()
    const json = JSON.parse(body)
    await gate.before?.(json)
    const used = headers.has('signature-input') ? 'rfc9421' : 'cavage'
    const response =
      used === scheme
        ? await federation.fetch(new Request(url, { method, headers, body }), { contextData: json })
        : new Response(`This server takes only ${scheme}.`, { status: 401 })
    knocks.push({ scheme: used, status: response.status, json, answer: await response.clone().text() })
    return response
  })
  const context = federation.createContext(new URL(server.origin), undefined)
  const alice = context.getActorUri('alice')
  const fresh = () => ({ id: new URL(`/activities/${randomUUID()}`, server.origin), actor: alice })

  /** Reads one of Fora's objects with Fedify's own JSON-LD reader and origin checks. */
  async function lookUp(id: string): Promise<as.Object> {
    const documentLoader = await context.getDocumentLoader({ identifier: 'alice' })
    const { document } = await documentLoader(id)
    return as.Object.fromJsonLd(document, { documentLoader, contextLoader: context.contextLoader })
  }

  /** Rejects unless the recipient's inbox takes it. */
  async function send(to: string, activity: as.Activity, preferSharedInbox = false): Promise<void> {
    const recipient = await lookUp(to)
    if (!as.isActor(recipient)) throw new Error(`${to} is not an actor`)
    await context.sendActivity({ identifier: 'alice' }, recipient, activity, { immediate: true, preferSharedInbox })
  }

  async function publish(to: string, Kind: typeof as.Create | typeof as.Update, note: as.Note): Promise<string> {
    notes.set(String(note.id), note)
    await send(to, new Kind({ ...fresh(), object: note, to: as.PUBLIC_COLLECTION, cc: new URL(to) }), true)
    return String(note.id)
  }

  return {
    ...server,
    actor: alice.href,
    handle: `alice@${server.host}`,
    received,
    knocks,
    gate,
    /** An id and the actor, for an activity that a test builds itself. */
    fresh,
    lookUp,
    send,
    waitFor: (matches: (json: Json) => boolean, timeout = 20_000): Promise<Received> =>
      vi.waitFor(() => {
        const found = received.find(({ json }) => matches(json))
        if (found !== undefined) return found
        const seen = knocks.map(({ json, status, answer }) => `${json.type} ${status} ${answer}`)
        throw new Error(`No such activity has arrived. The inbox saw: ${seen.join('; ') || 'nothing'}`)
      }, timeout),
    /** Resolves once the Accept has arrived. */
    async follow(actor: string): Promise<void> {
      const follow = new as.Follow({ ...fresh(), object: new URL(actor) })
      follows.set(actor, follow)
      await send(actor, follow)
      await this.waitFor((json) => json.type === 'Accept' && (json.object.id ?? json.object) === String(follow.id))
    },
    unfollow: (actor: string) => send(actor, new as.Undo({ ...fresh(), object: follows.get(actor) })),
    /** Writes a public note, delivers it to the actor `to`, and gives its id. */
    post(to: string, content: string, inReplyTo?: string): Promise<string> {
      const id = context.getObjectUri(as.Note, { id: randomUUID() })
      const replyTarget = inReplyTo === undefined ? null : new URL(inReplyTo)
      const addressed = { to: as.PUBLIC_COLLECTION, cc: new URL(to) }
      return publish(to, as.Create, new as.Note({ id, attribution: alice, content, replyTarget, ...addressed }))
    },
    edit: (to: string, id: string, content: string) =>
      publish(to, as.Update, notes.get(id)?.clone({ content }) as as.Note),
    async delete(to: string, id: string): Promise<void> {
      notes.delete(id)
      await send(to, new as.Delete({ ...fresh(), object: new as.Tombstone({ id: new URL(id) }) }), true)
    },
    like: (to: string, post: string) => send(to, new as.Like({ ...fresh(), object: new URL(post) })),
    /** A new RSA key under the same key id, with no word to anyone. */
    async rotateKey(): Promise<void> {
      keys[0] = await newRsaKey()
    },
  }
}

/** Fedify fetches any context that it lacks. Here it has those that it ships with, and what loopback serves. */
function keepOnLoopback(federation: Json): void {
  for (const name of ['contextLoaderFactory', 'documentLoaderFactory', 'authenticatedDocumentLoaderFactory']) {
    const factory = federation[name]
    federation[name] = (...settings: unknown[]) => {
      const load = factory(...settings)
      return async (url: string, options: unknown) => {
        if (url in preloadedContexts || new URL(url).hostname === '127.0.0.1') return load(url, options)
        throw new Error(`The test peer does not leave loopback for ${url}`)
      }
    }
  }
}
