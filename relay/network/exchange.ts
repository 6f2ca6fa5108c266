import type { Dispatcher } from 'undici'
import { ForaError, quoted } from '../../protocol/errors.ts'

/** Names are in lower case. */
export type HeaderMap = Readonly<Record<string, string>>

export interface Answer {
  /** Where the answer came from, after redirects. */
  readonly url: URL
  readonly status: number
  readonly headers: HeaderMap
  readonly body: Buffer
}

/** Gathers one answer. A stream and an AbortSignal for each would cost a delivery more than all its other work. */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly answer: Promise<Answer>
  readonly #url: URL
  readonly #maxBytes: number
  readonly #chunks: Buffer[] = []
  #size = 0
  #status = 0
  #headers: HeaderMap = {}
  #resolve!: (answer: Answer) => void
  #reject!: (error: unknown) => void
  #controller?: Dispatcher.DispatchController
  #failure?: Error

  constructor(url: URL, maxBytes: number) {
    this.#url = url
    this.#maxBytes = maxBytes
    this.answer = new Promise((resolve, reject) => {
      this.#resolve = resolve
      this.#reject = reject
    })
  }

  /** Fails at once. undici can be stopped only when it has a connection, and then sends nothing on it. */
  abort(failure: Error): void {
    this.#failure = failure
    this.#reject(failure)
    this.#controller?.abort(failure)
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller
    if (this.#failure !== undefined) controller.abort(this.#failure)
  }

  onResponseStart(_: unknown, status: number, headers: Record<string, string | string[] | undefined>): void {
    const joined: Record<string, string> = {}
    for (const [name, value = ''] of Object.entries(headers))
      joined[name] = Array.isArray(value) ? value.join(', ') : value
    this.#status = status
    this.#headers = joined
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.#size += chunk.length
    if (this.#size <= this.#maxBytes) this.#chunks.push(chunk)
    else
      this.abort(
        new ForaError('tooLarge', 'answer_too_large', `${quoted(this.#url.href)} is over ${this.#maxBytes} bytes.`),
      )
  }

  onResponseEnd(): void {
    this.#resolve({ url: this.#url, status: this.#status, headers: this.#headers, body: Buffer.concat(this.#chunks) })
  }

  onResponseError(_: unknown, error: Error): void {
    this.#reject(error)
  }
}
