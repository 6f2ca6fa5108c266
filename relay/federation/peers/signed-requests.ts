import type { Statement } from 'better-sqlite3'
import { LRUCache } from 'lru-cache'
import type { HostContext } from '../../context.ts'
import type { Answer } from '../../network/network.ts'
import { signRequest } from '../signatures/schemes.ts'
import type { Scheme, SigningKey } from '../signatures/signature.ts'

export type PeersContext = Pick<HostContext, 'db' | 'network' | 'now'>

export interface Sending {
  readonly signal?: AbortSignal
  readonly timeoutMs?: number
}

export const activityJson = 'application/activity+json'

export const accept: string = `${activityJson}, application/ld+json; profile="https://www.w3.org/ns/activitystreams"`

/** Beside 401, what servers answer to a signature that they cannot read. */
const unreadable: readonly number[] = [400, 403]

/** Sends each server the scheme that it lists (FEP-844e) or last took, and the other when that one is refused. */
export class SignedRequests {
  readonly #context: PeersContext
  readonly #read: Statement<[string], Scheme>
  readonly #write: Statement<[string, Scheme]>
  readonly #schemes: LRUCache<string, Scheme> = new LRUCache({ max: 50_000 })
  /** Servers that have taken a POST. Their 400 and 403 are about the activity, not its signature. */
  readonly #proven: LRUCache<string, true> = new LRUCache({ max: 50_000 })

  constructor(context: PeersContext) {
    this.#context = context
    this.#read = context.db.prepare<[string], Scheme>('SELECT scheme FROM peer_schemes WHERE origin = ?').pluck()
    this.#write = context.db.prepare('INSERT OR REPLACE INTO peer_schemes VALUES (?, ?)')
  }

  schemeOf(origin: string): Scheme {
    const scheme = this.#schemes.get(origin) ?? this.#read.get(origin) ?? 'cavage'
    this.#schemes.set(origin, scheme)
    return scheme
  }

  prefer(origin: string, scheme: Scheme): void {
    if (scheme !== this.schemeOf(origin)) this.#write.run(origin, scheme)
    this.#schemes.set(origin, scheme)
  }

  /** Without a key the request goes unsigned. */
  get(url: string, key: SigningKey | undefined, sending: Sending = {}): Promise<Answer> {
    if (key === undefined) return this.#context.network.request(url, { ...sending, headers: { accept } })
    return this.#send(url, undefined, key, sending)
  }

  post(inbox: string, body: string | Uint8Array, key: SigningKey, sending: Sending = {}): Promise<Answer> {
    return this.#send(inbox, body, key, sending)
  }

  async #send(
    address: string,
    body: string | Uint8Array | undefined,
    key: SigningKey,
    sending: Sending,
  ): Promise<Answer> {
    const { network, now } = this.#context
    const method = body === undefined ? 'GET' : 'POST'
    const [name, value] = body === undefined ? ['accept', accept] : ['content-type', activityJson]
    const knock = (scheme: Scheme): Promise<Answer> =>
      network.request(address, {
        signal: sending.signal,
        timeoutMs: sending.timeoutMs,
        method,
        body,
        headers: async (url) => ({
          [name]: value,
          ...(await signRequest({ method, url, body, key, scheme, now: now() })),
        }),
      })

    const origin = URL.parse(address)?.origin ?? ''
    const usual = this.schemeOf(origin)
    let answer = await knock(usual)
    if (answer.status === 401 || (unreadable.includes(answer.status) && !this.#proven.has(origin))) {
      const other = usual === 'cavage' ? 'rfc9421' : 'cavage'
      const second = await knock(other)
      if (second.status < 300) this.prefer(origin, other)
      // A server that cannot read the second scheme refuses it too. Then its first answer is the true one.
      if (second.status < 300 || (answer.status === 401 && !unreadable.includes(second.status))) answer = second
    }
    if (method === 'POST' && answer.status < 300) this.#proven.set(origin, true)
    return answer
  }
}
