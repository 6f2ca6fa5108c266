import { utf8ToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import * as z from 'zod'
import { messageOf } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { formatDuration } from '../../protocol/time.ts'
import { httpFailure, NodeError, RpcError, retryAfterMs } from './failures.ts'
import { postWithFetch, type Reply, type Transport } from './transport.ts'

const errorSchema = z.object({ message: z.string().default(''), data: z.unknown().optional() })
const answerSchema = z.union([
  z.object({ error: z.union([errorSchema, z.string().transform((message) => ({ message, data: undefined }))]) }),
  z.object({ result: z.looseObject({}) }),
])

/** Behind one URL may stand nodes at different heights, so asking again at once often helps. */
export const catchUpPausesMs: readonly number[] = [0, 0, 0, 0, 10, 20, 50, 100, 200, 400, 800]
const againPausesMs: readonly number[] = [0, 25, 100, 250]
/** While another node stands by, a failing one gets fewer tries. */
const triesBesideStandby = 2
const firstRestMs = 1000
const longestOwnRestMs = 60_000

export interface RpcOptions {
  /** Whether another node could be asked instead. */
  hasStandby?(): boolean
  readonly transport?: Transport
}

interface Exchange extends Omit<Reply, 'body'> {
  readonly text: string
}

/** CometBFT's JSON-RPC over HTTP, bounded in time and size. Every failure is a `NodeError`. */
export class JsonRpc {
  /** The origin alone, since a provider's secret may stand in the rest of the URL. */
  readonly name: string
  readonly #url: URL
  readonly #headers: Record<string, string> = { 'content-type': 'application/json' }
  readonly #timeoutMs: number
  readonly #hasStandby: () => boolean
  readonly #transport: Transport
  readonly #underWay: Set<() => void> = new Set()
  #closed = false
  /** By `performance.now`. */
  #restsUntil = 0
  #nextRestMs: number = firstRestMs

  constructor(
    url: string,
    timeoutMs: number,
    { hasStandby = () => false, transport = postWithFetch }: RpcOptions = {},
  ) {
    this.#url = new URL(url)
    this.name = this.#url.origin
    this.#timeoutMs = timeoutMs
    this.#hasStandby = hasStandby
    this.#transport = transport
    const { username, password } = this.#url
    if (username !== '' || password !== '') {
      const user = utf8ToBytes(decodeURIComponent(`${username}:${password}`))
      this.#headers.authorization = `Basic ${base64.encode(user)}`
      this.#url.username = this.#url.password = ''
    }
  }

  get closed(): boolean {
    return this.#closed
  }

  /** How much longer the node wants to be left alone. */
  get restMs(): number {
    return Math.max(0, this.#restsUntil - performance.now())
  }

  /** For a call that is safe to repeat. */
  async call(method: string, params: Record<string, unknown>): Promise<unknown> {
    const giveUp = performance.now() + this.#timeoutMs
    for (let failures = 0, waits = 0; ; ) {
      try {
        return await this.callOnce(method, params)
      } catch (error) {
        if (!(error instanceof NodeError) || error.reaction === 'next') throw error
        let pauseMs: number | undefined
        if (error.reaction === 'wait') pauseMs = catchUpPausesMs[waits++]
        else if (error.reaction === 'rest') pauseMs = this.#hasStandby() ? undefined : Math.ceil(this.restMs)
        else if (failures < triesBesideStandby || !this.#hasStandby()) pauseMs = againPausesMs[failures++]
        if (pauseMs === undefined || performance.now() + pauseMs > giveUp) throw error
        await this.pause(pauseMs)
      }
    }
  }

  /** For a caller that must know whether the node may have heard it. */
  async callOnce(method: string, params: Record<string, unknown>): Promise<unknown> {
    if (this.restMs > 0) throw this.#busy(true)
    const { status, header, text } = await this.#post(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }))
    const askedMs = status >= 400 ? retryAfterMs(header) : undefined
    if (status === 429 || askedMs !== undefined) throw this.#rest(askedMs)
    let answer: z.output<typeof answerSchema>
    try {
      answer = answerSchema.parse(JSON.parse(text))
    } catch {
      throw httpFailure(this.name, status)
    }
    if ('result' in answer) {
      this.#nextRestMs = firstRestMs
      return answer.result
    }
    if (status > 500 || status === 401 || status === 403) throw httpFailure(this.name, status)
    const { data, message } = answer.error
    const error = new RpcError(this.name, method, typeof data === 'string' && data !== '' ? data : message)
    throw error.reaction === 'rest' ? this.#rest(undefined) : error
  }

  /** Fails once the connection is closed, so that no wait outlives it. */
  async pause(ms: number): Promise<void> {
    if (ms > 0 && !this.#closed) {
      await new Promise<void>((resolve) => {
        const end = (): void => {
          clearTimeout(timer)
          this.#underWay.delete(end)
          resolve()
        }
        const timer = setTimeout(end, ms)
        this.#underWay.add(end)
      })
    }
    if (this.#closed) throw this.#cutOff()
  }

  close(): void {
    this.#closed = true
    for (const end of this.#underWay) end()
  }

  /** As long as it asks, or else twice as long each time. Requests that were under way together count once. */
  #rest(askedMs: number | undefined): NodeError {
    if (askedMs !== undefined || this.restMs === 0) {
      const restMs = Math.min(askedMs ?? this.#nextRestMs, limits.nodeRestSeconds.value * 1000)
      this.#restsUntil = Math.max(this.#restsUntil, performance.now() + restMs)
      this.#nextRestMs = Math.min(this.#nextRestMs * 2, longestOwnRestMs)
    }
    return this.#busy(false)
  }

  #busy(isUnheard: boolean): NodeError {
    const rest = formatDuration(Math.max(1, Math.ceil(this.restMs / 1000)), 2)
    return new NodeError(this.name, 'node_busy', `is busy, and is left alone for ${rest}.`, 'rest', isUnheard)
  }

  #cutOff(): NodeError {
    return new NodeError(this.name, 'closed', 'was not heard out: the connection is closed.')
  }

  async #post(body: string): Promise<Exchange> {
    const request = new AbortController()
    const end = (): void => request.abort()
    const timer = setTimeout(end, this.#timeoutMs)
    this.#underWay.add(end)
    if (this.#closed) end()
    try {
      const reply = await this.#transport({ url: this.#url, headers: this.#headers, body, signal: request.signal })
      return { ...reply, text: await this.#read(reply.body) }
    } catch (error) {
      if (error instanceof NodeError) throw error
      if (this.#closed) throw this.#cutOff()
      if (request.signal.aborted) {
        throw new NodeError(this.name, 'node_timeout', `gave no answer within ${this.#timeoutMs} ms.`)
      }
      const cause = ((error as Error).cause ?? error) as { code?: string }
      const isAbsent = cause.code === 'ECONNREFUSED' || cause.code === 'ENOTFOUND'
      const what = `cannot be reached (${messageOf(cause) || cause.code}).`
      throw new NodeError(this.name, 'node_failed', what, isAbsent ? 'next' : 'again', isAbsent)
    } finally {
      clearTimeout(timer)
      this.#underWay.delete(end)
    }
  }

  async #read(body: Reply['body']): Promise<string> {
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of body) {
      size += chunk.length
      if (size > limits.nodeAnswerBytes.value) {
        const what = `sent more than ${limits.nodeAnswerBytes.value} bytes in one answer.`
        throw new NodeError(this.name, 'answer_too_large', what)
      }
      chunks.push(chunk)
    }
    const whole = new Uint8Array(size)
    let offset = 0
    for (const chunk of chunks) {
      whole.set(chunk, offset)
      offset += chunk.length
    }
    return new TextDecoder().decode(whole)
  }
}
