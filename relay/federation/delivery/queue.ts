import { setMaxListeners } from 'node:events'
import { Counter, Gauge } from 'prom-client'
import { limits } from '../../../protocol/limits.ts'
import { day } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { Loop } from '../../loop.ts'
import { type AttemptResult, pauseMs, resultOfError } from './attempt-result.ts'
import { InboxQueue } from './inbox-queue.ts'
import { Scheduler } from './scheduler.ts'
import type { Delivery, DeliveryStore, QueuedActivity, Recipients } from './store.ts'

export type Attempt = (delivery: Delivery, signal: AbortSignal) => Promise<AttemptResult>

type QueueContext = Pick<HostContext, 'log' | 'now' | 'metrics'> & { readonly config: { readonly pollMs: number } }

/** Delivers each activity at least once, whatever happens to the host in between. */
export class DeliveryQueue {
  readonly #context: QueueContext
  readonly #store: DeliveryStore
  readonly #attempt: Attempt
  readonly #inboxes: Map<string, InboxQueue> = new Map()
  readonly #scheduler: Scheduler<InboxQueue> = new Scheduler((inbox) => this.#serve(inbox))
  readonly #stopping: AbortController = new AbortController()
  readonly #loop: Loop
  readonly #counter: Counter

  constructor(context: QueueContext, store: DeliveryStore, attempt: Attempt) {
    this.#context = context
    this.#store = store
    this.#attempt = attempt
    setMaxListeners(0, this.#stopping.signal)
    const { log, config, metrics } = context
    this.#loop = new Loop({ name: 'delivery', log, everyMs: config.pollMs, run: () => this.#round() })
    const registers = [metrics]
    const help = 'Tries to deliver an activity to another server, by outcome'
    this.#counter = new Counter({ name: 'fora_deliveries_total', help, labelNames: ['outcome'], registers })
    new Gauge({
      name: 'fora_deliveries_waiting',
      help: 'Deliveries in the queue',
      registers,
      collect() {
        this.set(store.size())
      },
    })
  }

  /** May be part of a larger transaction: nothing leaves before that has been committed. */
  add(item: Omit<QueuedActivity, 'queued'>, recipients: Recipients): void {
    const addresses = [...(recipients.inboxes ?? []), ...(recipients.actors ?? [])]
    if (addresses.length === 0) return
    this.#store.add({ ...item, queued: this.#context.now() }, recipients)
    for (const address of addresses) this.#queueFor(address).readAgain()
    this.#loop.wake()
  }

  /** Takes back whatever about a subject has not gone out yet. */
  withdraw(subject: string): void {
    if (this.#store.withdraw(subject)) for (const inbox of this.#inboxes.values()) inbox.readAgain()
  }

  /** Ends the pause of an address whose server has shown that it is up. */
  tryNow(address: string): void {
    const inbox = this.#inboxes.get(address)
    if (inbox !== undefined) inbox.until = 0
  }

  start(): void {
    for (const { address, ...pause } of this.#store.addresses()) Object.assign(this.#queueFor(address), pause)
    this.#loop.start()
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    await Promise.all([this.#loop.stop(), this.#scheduler.stop()])
    this.#store.flush()
  }

  #queueFor(address: string): InboxQueue {
    const inbox = this.#inboxes.get(address) ?? new InboxQueue(address, this.#store)
    this.#inboxes.set(address, inbox)
    return inbox
  }

  #round(): void {
    const now = this.#context.now()
    const due = [...this.#inboxes.values()].filter((inbox) => !inbox.busy && inbox.until <= now)
    // Those that failed last time go last.
    for (const inbox of due.sort((a, b) => a.failures - b.failures)) this.#resume(inbox)
    this.#store.flush()
    // Only now that the disk knows what they have done can the empty ones be forgotten.
    for (const inbox of due) if (!inbox.busy) this.#close(inbox)
  }

  #resume(inbox: InboxQueue): void {
    inbox.busy = inbox.mayHaveWork
    if (inbox.busy) this.#scheduler.add(inbox.origin, inbox)
  }

  #close({ address, failures }: InboxQueue): void {
    this.#inboxes.delete(address)
    if (failures > 0) this.#store.pause(address, undefined)
  }

  async #serve(inbox: InboxQueue): Promise<void> {
    try {
      const delivery = this.#nextInTime(inbox)
      if (delivery !== undefined) {
        const result = await this.#attempt(delivery, this.#stopping.signal).catch(resultOfError)
        if (this.#stopping.signal.aborted && result.outcome === 'failed') return
        this.#record(inbox, delivery, result)
      }
      if (inbox.failures === 0) this.#resume(inbox)
      else inbox.busy = false
    } catch (error) {
      inbox.busy = false
      this.#context.log.error({ err: error, address: inbox.address }, 'delivery failed')
    }
  }

  #nextInTime(inbox: InboxQueue): Delivery | undefined {
    const oldest = this.#context.now() - limits.deliveryDays.value * day * 1000
    for (;;) {
      const delivery = inbox.first()
      // Time during which this host was down is not held against a server that has not failed.
      if (delivery === undefined || delivery.queued >= oldest || inbox.failures === 0) return delivery
      this.#counter.inc({ outcome: 'expired' })
      inbox.finish(delivery)
    }
  }

  #record(inbox: InboxQueue, delivery: Delivery, result: AttemptResult): void {
    const { outcome, reason } = result
    const { log, now } = this.#context
    this.#counter.inc({ outcome })
    if (outcome !== 'delivered' && outcome !== 'skipped')
      log.debug({ address: inbox.address, outcome, reason }, 'not delivered')
    inbox.doubts = outcome === 'doubtful' ? inbox.doubts + 1 : 0
    if (outcome === 'failed' || (outcome === 'doubtful' && inbox.doubts < limits.deliveryDoubts.value)) {
      inbox.until = now() + pauseMs(++inbox.failures, result)
      this.#store.pause(inbox.address, { failures: inbox.failures, until: inbox.until })
      return
    }
    if (inbox.failures > 0) this.#store.pause(inbox.address, undefined)
    inbox.failures = 0
    inbox.finish(delivery)
  }
}
