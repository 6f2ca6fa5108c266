import type { Logger } from 'pino'
import { messageOf } from '../protocol/errors.ts'

export interface LoopOptions {
  readonly name: string
  readonly log: Logger
  /** The pause after a round. */
  readonly everyMs: number | (() => number)
  readonly run: (signal: AbortSignal) => Promise<void> | void
}

/** Runs a piece of background work regularly and when woken, never twice at once, and outlives its failures. */
export class Loop {
  readonly #options: LoopOptions
  readonly #stopping: AbortController = new AbortController()
  #running: Promise<void> | undefined
  #interrupt: (() => void) | undefined
  #woken = false
  #failure: string | undefined

  constructor(options: LoopOptions) {
    this.#options = options
  }

  /** Why the last round failed, if it did. */
  get failure(): string | undefined {
    return this.#failure
  }

  start(): void {
    this.#running ??= this.#repeat()
  }

  /** Makes sure that a round begins after this call, without waiting for the interval. */
  wake(): void {
    this.#woken = true
    this.#interrupt?.()
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    this.wake()
    await this.#running
  }

  async #repeat(): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      this.#woken = false
      await this.#round()
      const { everyMs } = this.#options
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, this.#woken ? 0 : typeof everyMs === 'number' ? everyMs : everyMs())
        this.#interrupt = () => {
          clearTimeout(timer)
          setImmediate(resolve)
        }
      })
      this.#interrupt = undefined
    }
  }

  /** A failure that repeats is logged once, and so is its end. */
  async #round(): Promise<void> {
    const { name, log, run } = this.#options
    try {
      await run(this.#stopping.signal)
      if (this.#failure !== undefined) log.info({ job: name }, 'working again')
      this.#failure = undefined
    } catch (error) {
      if (this.#stopping.signal.aborted) return
      if (messageOf(error) !== this.#failure) log.warn({ job: name, err: error }, messageOf(error))
      this.#failure = messageOf(error)
    }
  }
}
