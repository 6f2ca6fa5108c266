import type { Handler } from 'hono'
import type { Did } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import type { HostContext } from '../relay/context.ts'
import { clientAddress } from '../relay/http/client-address.ts'

interface Listener {
  readonly community: Did
  readonly caller: string
  readonly stream: ReadableStreamDefaultController<Uint8Array>
}

/** Changes within this time make one notice, which bounds how often each open page is drawn again. */
const gatherMs = 250
/** Keeps proxies from closing a quiet stream, and times such as "2 hours left" fresh. */
const beatMs = 45_000

const notice = new TextEncoder().encode('data: look\n\n')
/** A comment, for a page that is as new as can be. */
const greeting = new TextEncoder().encode(':\n\n')

/** Tells open pages when to look again. A notice carries nothing, so a missed one loses nothing. */
export class Live {
  readonly #host: HostContext
  readonly #listeners: Set<Listener> = new Set()
  readonly #due: Map<Did, NodeJS.Timeout> = new Map()
  readonly #changedAt: Map<Did, number> = new Map()
  readonly #startedAt: number = Date.now()
  #beat: NodeJS.Timeout | undefined

  constructor(host: HostContext) {
    this.#host = host
  }

  /** `drawn` is when this host drew the page that asks. */
  readonly serve: Handler = (c) => {
    const community = this.#host.communities.getBySlug(c.req.param('slug') ?? '').did
    const caller = clientAddress(c, this.#host.config.trustedProxies)
    const own = [...this.#listeners].filter((listener) => listener.caller === caller).length
    if (own >= limits.liveStreamsPerCaller.value || this.#listeners.size >= limits.liveStreams.value) {
      throw new ForaError('rateLimited', 'rate_limited', 'Too many pages are open. Reload this one to see what is new.')
    }
    const changedAt = Math.max(this.#changedAt.get(community) ?? this.#startedAt, Date.now() - beatMs)
    const isFresh = Number(c.req.query('drawn')) > changedAt
    let listener: Listener
    const body = new ReadableStream<Uint8Array>({
      start: (stream) => {
        listener = { community, caller, stream }
        this.#listeners.add(listener)
        stream.enqueue(isFresh ? greeting : notice)
      },
      cancel: () => void this.#listeners.delete(listener),
    })
    const headers = { 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' }
    // Hono answers HEAD by dropping the body unread, which would hold a place for good.
    if (c.req.method === 'HEAD') void body.cancel()
    return new Response(c.req.method === 'HEAD' ? null : body, { headers })
  }

  start(): void {
    this.#host.events.on('log', this.#changed).on('posts', this.#changed)
    this.#beat = setInterval(() => this.#tell(), beatMs).unref()
  }

  stop(): void {
    this.#host.events.off('log', this.#changed).off('posts', this.#changed)
    clearInterval(this.#beat)
    for (const timer of this.#due.values()) clearTimeout(timer)
    for (const { stream } of this.#listeners) stream.close()
    this.#listeners.clear()
  }

  readonly #changed = (community: Did): void => {
    this.#changedAt.set(community, Date.now())
    if (this.#due.has(community) || this.#listeners.size === 0) return
    const tell = (): void => {
      this.#due.delete(community)
      this.#tell(community)
    }
    this.#due.set(community, setTimeout(tell, gatherMs))
  }

  #tell(only?: Did): void {
    for (const { community, stream } of this.#listeners) {
      // A reader who has not taken the last notice needs no second one.
      if ((only ?? community) === community && (stream.desiredSize ?? 0) > 0) stream.enqueue(notice)
    }
  }
}
