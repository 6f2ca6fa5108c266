import { isIP, type LookupFunction } from 'node:net'
import { Agent } from 'undici'
import { ForaError, messageOf, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { createDnsResolver, isListed, isPublicAddress, type Resolve, resolveBySystem } from './addresses.ts'

/** Names are in lower case. */
export type HeaderMap = Readonly<Record<string, string>>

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

export interface Answer {
  /** Where the answer came from, after redirects. */
  readonly url: URL
  readonly status: number
  readonly headers: HeaderMap
  readonly body: Buffer
}

export interface NetworkOptions {
  /** Hosts that may be private or use plain http: `host` or `host:port`. */
  readonly allowHosts: readonly string[]
  readonly resolve?: Resolve
  readonly userAgent?: string
}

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
    const { method = 'GET', timeoutMs = limits.fetchMs.value, followRedirects = true } = question
    let url = this.#admit(address)
    const stopping = new AbortController()
    const stop = (): void => stopping.abort()
    const timer = setTimeout(stop, timeoutMs)
    question.signal?.addEventListener('abort', stop)
    try {
      question.signal?.throwIfAborted()
      for (let hops = 0; hops <= limits.fetchRedirects.value; hops++) {
        const answer = await untilAborted(this.#exchange(url, question, stopping.signal), stopping.signal)
        const { location } = answer.headers
        if (method !== 'GET' || !followRedirects || !redirects.has(answer.status) || !location) return answer
        url = this.#admit(location, url)
      }
      throw new ForaError('refused', 'too_many_redirects', `${quoted(String(address))} redirects too many times.`)
    } catch (error) {
      if (error instanceof ForaError) throw error
      const timedOut = stopping.signal.aborted && !question.signal?.aborted
      const why = timedOut ? `no answer within ${timeoutMs} ms` : messageOf(error) || 'the connection failed'
      throw new ForaError('unavailable', 'unreachable', `Cannot reach ${url.host}: ${why}.`, { cause: error })
    } finally {
      clearTimeout(timer)
      question.signal?.removeEventListener('abort', stop)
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

  async #exchange(url: URL, question: Question, signal: AbortSignal): Promise<Answer> {
    const { method = 'GET', headers, body, maxBytes = limits.fetchBytes.value } = question
    const { allowHosts, userAgent = 'Fora' } = this.#options
    const response = await (isListed(url, allowHosts) ? this.#toListed : this.#toPublic).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { 'user-agent': userAgent, ...(typeof headers === 'function' ? await headers(url) : headers) },
      body,
      signal,
    })
    const chunks: Buffer[] = []
    let size = 0
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      size += chunk.length
      if (size > maxBytes) {
        throw new ForaError('tooLarge', 'answer_too_large', `${quoted(url.href)} is over ${maxBytes} bytes.`)
      }
      chunks.push(chunk)
    }
    const received = Object.entries(response.headers).map(([name, value]) => [name, [value].flat().join(', ')])
    return { url, status: response.statusCode, headers: Object.fromEntries(received), body: Buffer.concat(chunks) }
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

/** undici notices an abort only once it has a connection. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.onabort = () => reject(signal.reason)
    work.then(resolve, reject)
  })
}
