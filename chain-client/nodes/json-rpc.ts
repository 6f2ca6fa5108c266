import { z } from 'zod'
import { ForaError, messageOf, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'

const answerSchema = z.union([
  z.object({ error: z.object({ message: z.string().default(''), data: z.unknown().optional() }) }),
  z.object({ result: z.looseObject({}) }),
])

/** The node works, but has no answer to this call. */
export class RpcError extends ForaError {
  /** In the node's words. */
  readonly reason: string

  constructor(node: string, method: string, reason: string) {
    super('unavailable', 'rpc_error', `The node ${node} could not answer \`${method}\`: ${quoted(reason)}.`)
    this.reason = reason
  }
}

/** CometBFT's JSON-RPC over HTTP, bounded in time and size. Every failure is of the kind `unavailable`. */
export class JsonRpc {
  /** The origin alone, since a provider's secret may stand in the rest of the URL. */
  readonly name: string
  readonly #url: URL
  readonly #headers: Record<string, string> = { 'content-type': 'application/json' }
  readonly #timeoutMs: number
  readonly #requests: Set<AbortController> = new Set()
  #closed = false

  constructor(url: string, timeoutMs: number) {
    this.#url = new URL(url)
    this.name = this.#url.origin
    this.#timeoutMs = timeoutMs
    const { username, password } = this.#url
    if (username !== '' || password !== '') {
      const user = Buffer.from(decodeURIComponent(`${username}:${password}`))
      this.#headers.authorization = `Basic ${user.toString('base64')}`
      this.#url.username = this.#url.password = ''
    }
  }

  get closed(): boolean {
    return this.#closed
  }

  async call(method: string, params: Record<string, unknown>): Promise<unknown> {
    // A kept-alive connection can be gone, or one node of a balancer down.
    return this.callOnce(method, params).catch((error: ForaError) => {
      if (error.code !== 'node_failed') throw error
      return this.callOnce(method, params)
    })
  }

  /** For a caller that must know whether the node may have heard it. */
  async callOnce(method: string, params: Record<string, unknown>): Promise<unknown> {
    const { status, text } = await this.#post(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }))
    let answer: z.output<typeof answerSchema>
    try {
      answer = answerSchema.parse(JSON.parse(text))
    } catch {
      const advice = "Is that a node's RPC address, and not its REST or gRPC one?"
      throw this.#failure(
        'node_failed',
        `answered with HTTP ${status} and no JSON-RPC.${status < 500 ? ` ${advice}` : ''}`,
      )
    }
    if ('result' in answer) return answer.result
    const { data, message } = answer.error
    throw new RpcError(this.name, method, typeof data === 'string' && data !== '' ? data : message)
  }

  close(): void {
    this.#closed = true
    for (const request of this.#requests) request.abort()
  }

  async #post(body: string): Promise<{ status: number; text: string }> {
    const request = new AbortController()
    const timer = setTimeout(() => request.abort(), this.#timeoutMs)
    this.#requests.add(request)
    if (this.#closed) request.abort()
    try {
      const { signal } = request
      const response = await fetch(this.#url, {
        method: 'POST',
        headers: this.#headers,
        body,
        signal,
        redirect: 'manual',
      })
      return { status: response.status, text: await this.#read(response) }
    } catch (error) {
      if (error instanceof ForaError) throw error
      if (this.#closed) throw this.#failure('closed', 'was not heard out: the connection is closed.')
      if (request.signal.aborted) throw this.#failure('node_timeout', `gave no answer within ${this.#timeoutMs} ms.`)
      const cause = (error as { cause?: { code?: string } }).cause ?? error
      throw this.#failure(
        'node_failed',
        `cannot be reached (${messageOf(cause) || (cause as { code?: string }).code}).`,
      )
    } finally {
      clearTimeout(timer)
      this.#requests.delete(request)
    }
  }

  async #read(response: Response): Promise<string> {
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length
      if (size > limits.nodeAnswerBytes.value) {
        throw this.#failure('answer_too_large', `sent more than ${limits.nodeAnswerBytes.value} bytes in one answer.`)
      }
      chunks.push(chunk)
    }
    return Buffer.concat(chunks).toString()
  }

  #failure(code: string, what: string): ForaError {
    return new ForaError('unavailable', code, `The node ${this.name} ${what}`)
  }
}
