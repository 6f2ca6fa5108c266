import * as z from 'zod'
import { ForaError, fromProblem, messageOf } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import { readBounded } from '../protocol/read-bounded.ts'
import { readJson } from '../protocol/read-json.ts'

export interface HostPoolOptions {
  readonly fetch?: typeof fetch
  /** Ends the requests under way, and fails all later ones. */
  readonly signal?: AbortSignal
  /** Hears why a host had to give way. */
  readonly onFault?: (host: string, error: ForaError) => void
}

export interface HostRequest extends RequestInit {
  /** For a request without a `signal` of its own. */
  readonly timeoutMs?: number
}

/** The hosts that a client knows, best first. None is trusted, so any failure or refusal is tried at the next. */
export class HostPool {
  readonly #options: HostPoolOptions
  readonly #underWay: Set<AbortController> = new Set()
  #urls: string[] = []

  constructor(urls: readonly string[], options: HostPoolOptions = {}) {
    this.#options = options
    this.add(urls)
    options.signal?.addEventListener('abort', () => {
      for (const request of this.#underWay) request.abort(options.signal?.reason)
    })
  }

  get urls(): readonly string[] {
    return this.#urls
  }

  /** Behind those already known. */
  add(urls: readonly string[]): void {
    this.#urls = [...new Set([...this.#urls, ...urls.map((url) => url.replace(/\/+$/, ''))])]
  }

  /** In front of those already known. */
  prefer(host: string): void {
    this.#urls = [...new Set([host, ...this.#urls])]
  }

  /** Moves a host that failed, lied or withheld to the back. */
  blame(host: string, error: ForaError): void {
    this.#urls = [...this.#urls.filter((url) => url !== host), host]
    this.#options.onFault?.(host, error)
  }

  /** The first host's success. If all fail, a reasoned refusal says more than an outage, and is what is thrown. */
  async use<T>(work: (host: string) => Promise<T>): Promise<T> {
    const faults = new Map<string, ForaError>()
    for (const host of this.#urls) {
      try {
        const result = await work(host)
        for (const [failed, error] of faults) this.blame(failed, error)
        return result
      } catch (error) {
        if (!(error instanceof ForaError)) throw error
        faults.set(host, error)
      }
    }
    const errors = [...faults.values()]
    const telling = errors.find(({ kind }) => kind !== 'unavailable' && kind !== 'untrustworthy')
    if (errors.length === 0)
      throw new ForaError('unavailable', 'no_host', 'No host is known. Name one with --host <url>.')
    throw telling ?? errors.find(({ kind }) => kind === 'untrustworthy') ?? allDown(errors)
  }

  /** The body of a successful answer, of bounded size and within a time limit. */
  async bytes(
    host: string,
    path: string,
    { timeoutMs = limits.fetchMs.value, ...init }: HostRequest = {},
  ): Promise<Uint8Array> {
    const { fetch = globalThis.fetch } = this.#options
    // Not `AbortSignal.any`, which in Node 20 leaves something on a long-lived signal for each request.
    const request = new AbortController()
    const own = init.signal ?? AbortSignal.timeout(timeoutMs)
    const abort = (): void => request.abort(own.reason)
    own.addEventListener('abort', abort)
    this.#underWay.add(request)
    let response: Response
    let body: Uint8Array | undefined
    try {
      own.throwIfAborted()
      this.#options.signal?.throwIfAborted()
      response = await fetch(host + path, { ...init, redirect: 'error', signal: request.signal })
      body = await readBounded(response.body, limits.hostAnswerBytes.value)
    } catch (error) {
      if (error instanceof ForaError) throw error
      const cause = messageOf((error as Error).cause ?? error) || 'the connection failed'
      throw new ForaError('unavailable', 'host_unreachable', `Cannot reach ${host}: ${cause.replace(/\.$/, '')}.`, {
        cause: error,
      })
    } finally {
      own.removeEventListener('abort', abort)
      this.#underWay.delete(request)
    }
    if (body === undefined) {
      const message = `${host} sent over ${limits.hostAnswerBytes.value} bytes.`
      throw new ForaError('untrustworthy', 'answer_too_large', message)
    }
    if (!response.ok) throw fromProblem(response.status, readJson(body))
    return body
  }

  async json<T>(host: string, path: string, schema: z.ZodType<T>, request?: HostRequest): Promise<T> {
    const result = schema.safeParse(readJson(await this.bytes(host, path, request)))
    if (result.success) return result.data
    const message = `${host} does not answer as a Fora host does. ${z.prettifyError(result.error).slice(0, 300)}`
    throw new ForaError('untrustworthy', 'malformed_answer', message)
  }
}

function allDown(errors: readonly ForaError[]): ForaError {
  return new ForaError('unavailable', errors[0]?.code ?? 'no_host', [...new Set(errors.map(messageOf))].join(' '))
}
