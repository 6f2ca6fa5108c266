import { isIP, type LookupFunction } from 'node:net'
import { Agent } from 'undici'
import manifest from '../../package.json' with { type: 'json' }
import { ForaError, messageOf, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { createDnsResolver, isListed, isPublicAddress, type Resolve, resolveBySystem } from './addresses.ts'
import { type Answer, Exchange, type HeaderMap } from './exchange.ts'

export type { Answer }

export interface Question {
  readonly method?: 'GET' | 'POST'
  /** A function is asked again for each redirect, because a signature covers the address. */
  readonly headers?: HeaderMap | ((url: URL) => Promise<HeaderMap>)
  readonly body?: string | Uint8Array
  readonly maxBytes?: number
  /** For the whole exchange, with its redirects and its body. */
  readonly timeoutMs?: number
  /** Only a GET follows redirects, and none if this is false. */
  readonly followRedirects?: boolean
  readonly signal?: AbortSignal
}

export interface NetworkOptions {
  /** Hosts that may be private or use plain http: `host` or `host:port`. */
  readonly allowHosts: readonly string[]
  readonly resolve?: Resolve
}

const userAgent = `Fora/${manifest.version}`
const redirects: ReadonlySet<number> = new Set([301, 302, 303, 307, 308])

/** The one way out of a host, to any address that someone else chose. */
export class Network {
  readonly #options: NetworkOptions
  readonly #toPublic: Agent
  readonly #toListed: Agent

  constructor(options: NetworkOptions) {
    this.#options = options
    this.#toPublic = createAgent(publicOnly(options.resolve ?? createDnsResolver()))
    this.#toListed = createAgent(options.resolve ?? resolveBySystem)
  }

  /**
   * Any HTTP status is an answer. Throws a `ForaError` of kind `unavailable` when trying again may help; any other
   * (`bad_url`, `insecure_url`, `private_address`, `too_many_redirects`, `answer_too_large`) is final.
   */
  async request(address: string | URL, question: Question = {}): Promise<Answer> {
    const { method = 'GET', followRedirects = true, signal } = question
    const { timeoutMs = limits.fetchMs.value, maxBytes = limits.fetchBytes.value } = question
    let url = this.#admit(address)
    let exchange: Exchange | undefined
    const timer = setTimeout(() => exchange?.abort(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs)
    const stop = (): void => exchange?.abort(new Error('the request was cancelled'))
    signal?.addEventListener('abort', stop)
    try {
      for (let hops = 0; hops <= limits.fetchRedirects.value; hops++) {
        signal?.throwIfAborted()
        const started = new Exchange(url, maxBytes)
        exchange = started
        this.#send(url, question, started).catch((error) => started.abort(error))
        const answer = await started.answer
        const { location } = answer.headers
        if (method !== 'GET' || !followRedirects || !redirects.has(answer.status) || !location) return answer
        url = this.#admit(location, url)
      }
      throw new ForaError('refused', 'too_many_redirects', `${quoted(String(address))} redirects too many times.`)
    } catch (error) {
      if (error instanceof ForaError) throw error
      const why = messageOf(error) || 'the connection failed'
      throw new ForaError('unavailable', 'unreachable', `Cannot reach ${url.host}: ${why}.`, { cause: error })
    } finally {
      clearTimeout(timer)
      signal?.removeEventListener('abort', stop)
    }
  }

  /** The same guard in the shape of `fetch`, for code that also runs in browsers. */
  readonly fetch: typeof fetch = async (input, init) => {
    const request = new Request(input, init)
    const { status, headers, body } = await this.request(request.url, {
      method: request.method as Question['method'],
      headers: Object.fromEntries(request.headers),
      body: request.body === null ? undefined : new Uint8Array(await request.arrayBuffer()),
      followRedirects: request.redirect === 'follow',
      signal: request.signal,
    })
    return new Response(body.length === 0 ? null : new Uint8Array(body), { status, headers })
  }

  /** How to reach a host that is known by name alone: a listed one has no certificate to show. */
  originOf(host: string): string {
    const plain = URL.parse(`http://${host}`)
    return plain !== null && isListed(plain, this.#options.allowHosts) ? plain.origin : `https://${host}`
  }

  async close(): Promise<void> {
    await Promise.all([this.#toPublic.destroy(), this.#toListed.destroy()])
  }

  #admit(address: string | URL, base?: URL): URL {
    const url = URL.parse(String(address), base?.href)
    if (url === null || !/^https?:$/.test(url.protocol) || url.username !== '' || url.password !== '') {
      throw new ForaError('invalid', 'bad_url', `${quoted(String(address))} is not an https address.`)
    }
    if (isListed(url, this.#options.allowHosts)) return url
    // A literal address is never looked up, so it is checked here.
    const literal = url.hostname.replace(/^\[|\]$/g, '')
    if (isIP(literal) !== 0 && !isPublicAddress(literal)) throw privateAddress(url.host)
    if (url.protocol === 'http:') {
      const message = `${quoted(url.href)} is plain http, which is used only for hosts listed in allowHosts.`
      throw new ForaError('forbidden', 'insecure_url', message)
    }
    return url
  }

  async #send(url: URL, { method = 'GET', headers, body }: Question, exchange: Exchange): Promise<void> {
    const all = { 'user-agent': userAgent, ...(typeof headers === 'function' ? await headers(url) : headers) }
    const agent = isListed(url, this.#options.allowHosts) ? this.#toListed : this.#toPublic
    agent.dispatch({ origin: url.origin, path: url.pathname + url.search, method, headers: all, body }, exchange)
  }
}

function privateAddress(host: string): ForaError {
  const message = `${quoted(host)} is a private address, which is reached only for hosts listed in allowHosts.`
  return new ForaError('forbidden', 'private_address', message)
}

function publicOnly(resolve: Resolve): Resolve {
  return async (hostname) => {
    const addresses = await resolve(hostname)
    if (!addresses.every(isPublicAddress)) throw privateAddress(hostname)
    return addresses
  }
}

/** The socket connects to the very addresses that were checked, so a name cannot change its mind in between. */
function createAgent(resolve: Resolve): Agent {
  const lookup: LookupFunction = (hostname, _options, done) => {
    resolve(hostname).then(
      (addresses) => {
        const found = addresses.map((address) => ({ address, family: isIP(address) }))
        done(found.length === 0 ? new Error('its name has no address') : null, found)
      },
      (error) => done(error, []),
    )
  }
  return new Agent({ connect: { lookup, autoSelectFamily: true, timeout: limits.fetchMs.value } })
}
