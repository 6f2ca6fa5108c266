import { setMaxListeners } from 'node:events'
import type { Logger } from 'pino'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { Loop } from '../../loop.ts'
import type { Medium, Subscription, Subscriptions } from '../storage/subscriptions.ts'

export interface QueueOptions {
  readonly medium: Medium
  readonly subscriptions: Subscriptions
  readonly log: Logger
  readonly atOnce: number
  /** Sends what is due, and moves the subscription's cursor. */
  readonly deliver: (subscription: Subscription, signal: AbortSignal) => Promise<void>
}

const longestServerPauseMs = 60_000
/** Encrypting a push takes a few milliseconds, in which no request is served. */
const startsPerTurn = 2

/** Works through one medium's subscriptions as they fall due. A slow one holds only its own place. */
export class DeliveryQueue {
  readonly #options: QueueOptions
  readonly #loop: Loop
  readonly #underWay: Map<number, Promise<void>> = new Map()
  #outage: { readonly pauseMs: number; readonly until: number } | undefined

  constructor(options: QueueOptions) {
    this.#options = options
    this.#loop = new Loop({
      name: options.medium,
      log: options.log,
      everyMs: 1000,
      run: (signal) => this.#fill(signal),
    })
  }

  start(): void {
    this.#loop.start()
  }

  wake(): void {
    this.#loop.wake()
  }

  async stop(): Promise<void> {
    await this.#loop.stop()
    await Promise.all(this.#underWay.values())
  }

  #fill(signal: AbortSignal): void {
    const { medium, subscriptions, atOnce, log } = this.#options
    if (performance.now() < (this.#outage?.until ?? 0)) return
    const places = this.#outage === undefined ? atOnce : 1
    const waiting = subscriptions.due(medium, places).filter(({ id }) => !this.#underWay.has(id))
    const starting = waiting.slice(0, Math.max(0, places - this.#underWay.size))
    if (starting.length > startsPerTurn) this.wake()
    setMaxListeners(atOnce, signal)
    for (const subscription of starting.slice(0, startsPerTurn)) {
      const { id } = subscription
      const attempt = this.#attempt(subscription, signal).then(
        () => this.wake(),
        (error) => log.error({ err: error, job: medium }, 'cannot note a failed delivery'),
      )
      this.#underWay.set(
        id,
        attempt.finally(() => this.#underWay.delete(id)),
      )
    }
  }

  async #attempt(subscription: Subscription, signal: AbortSignal): Promise<void> {
    const { medium, subscriptions, deliver, log } = this.#options
    try {
      await deliver(subscription, signal)
    } catch (error) {
      if (!(error instanceof ForaError)) log.error({ err: error, job: medium }, 'cannot deliver')
      const { kind, code, message = 'This host failed.' } = error instanceof ForaError ? error : ({} as ForaError)
      if (kind === 'gone') return subscriptions.remove(subscription.id)
      const isOutage = code === 'mail_server_failed'
      if (isOutage && !signal.aborted) this.#pause(message)
      const pauseMs = isOutage || signal.aborted ? 0 : limits.deliveryPauseSeconds.value * 1000
      return subscriptions.markFailed(subscription, isOutage ? 'The mail server is not answering.' : message, pauseMs)
    }
    if (this.#outage !== undefined) log.info({ job: medium }, 'working again')
    this.#outage = undefined
  }

  #pause(cause: string): void {
    const { log, medium } = this.#options
    if (this.#outage === undefined) log.warn({ job: medium }, cause)
    const pauseMs = Math.min(1.5 * (this.#outage?.pauseMs ?? 200), longestServerPauseMs)
    this.#outage = { pauseMs, until: performance.now() + pauseMs }
  }
}
