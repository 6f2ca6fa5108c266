import { setMaxListeners } from 'node:events'
import { Counter, Gauge } from 'prom-client'
import { limits } from '../../../protocol/limits.ts'
import { day } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { Loop } from '../../loop.ts'
import { pauseMs, type Verdict, verdictOfError } from './attempt-result.ts'
import { Lane } from './inbox-queue.ts'
import { Turns } from './scheduler.ts'
import type { Delivery, Parcel, Parcels, Recipients } from './store.ts'

export type Attempt = (delivery: Delivery, signal: AbortSignal) => Promise<Verdict>

type QueueContext = Pick<HostContext, 'log' | 'now' | 'metrics'> & { readonly config: { readonly pollMs: number } }

/** Delivers each activity at least once, whatever happens to the host in between. */
export class DeliveryQueue {
  readonly #context: QueueContext
  readonly #parcels: Parcels
  readonly #attempt: Attempt
  readonly #lanes: Map<string, Lane> = new Map()
  readonly #turns: Turns<Lane> = new Turns((lane) => this.#serve(lane))
  readonly #stopping: AbortController = new AbortController()
  readonly #loop: Loop
  readonly #counter: Counter

  constructor(context: QueueContext, parcels: Parcels, attempt: Attempt) {
    this.#context = context
    this.#parcels = parcels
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
        this.set(parcels.size())
      },
    })
  }

  /** May be part of a larger transaction: nothing leaves before that has been committed. */
  add(parcel: Omit<Parcel, 'queued'>, recipients: Recipients): void {
    const addresses = [...(recipients.inboxes ?? []), ...(recipients.actors ?? [])]
    if (addresses.length === 0) return
    this.#parcels.add({ ...parcel, queued: this.#context.now() }, recipients)
    for (const address of addresses) this.#laneOf(address).readAgain()
    this.#loop.wake()
  }

  /** Takes back whatever about a subject has not gone out yet. */
  withdraw(subject: string): void {
    if (this.#parcels.withdraw(subject)) for (const lane of this.#lanes.values()) lane.readAgain()
  }

  /** Ends the pause of an address whose server has shown that it is up. */
  tryNow(address: string): void {
    const lane = this.#lanes.get(address)
    if (lane !== undefined) lane.until = 0
  }

  start(): void {
    for (const { address, ...pause } of this.#parcels.addresses()) Object.assign(this.#laneOf(address), pause)
    this.#loop.start()
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    await Promise.all([this.#loop.stop(), this.#turns.stop()])
    this.#parcels.flush()
  }

  #laneOf(address: string): Lane {
    const lane = this.#lanes.get(address) ?? new Lane(address, this.#parcels)
    this.#lanes.set(address, lane)
    return lane
  }

  #round(): void {
    const now = this.#context.now()
    const due = [...this.#lanes.values()].filter((lane) => !lane.busy && lane.until <= now)
    // Those that failed last time go last.
    for (const lane of due.sort((a, b) => a.failures - b.failures)) this.#resume(lane)
    this.#parcels.flush()
    // Only now that the disk knows what they have done can the empty ones be forgotten.
    for (const lane of due) if (!lane.busy) this.#close(lane)
  }

  #resume(lane: Lane): void {
    lane.busy = lane.mayHaveWork
    if (lane.busy) this.#turns.add(lane.origin, lane)
  }

  #close({ address, failures }: Lane): void {
    this.#lanes.delete(address)
    if (failures > 0) this.#parcels.pause(address, undefined)
  }

  async #serve(lane: Lane): Promise<void> {
    try {
      const delivery = this.#nextInTime(lane)
      if (delivery !== undefined) {
        const verdict = await this.#attempt(delivery, this.#stopping.signal).catch(verdictOfError)
        if (this.#stopping.signal.aborted && verdict.outcome === 'failed') return
        this.#record(lane, delivery, verdict)
      }
      if (lane.failures === 0) this.#resume(lane)
      else lane.busy = false
    } catch (error) {
      lane.busy = false
      this.#context.log.error({ err: error, address: lane.address }, 'delivery failed')
    }
  }

  #nextInTime(lane: Lane): Delivery | undefined {
    const oldest = this.#context.now() - limits.deliveryDays.value * day * 1000
    for (;;) {
      const delivery = lane.first()
      // Time during which this host was down is not held against a server that has not failed.
      if (delivery === undefined || delivery.queued >= oldest || lane.failures === 0) return delivery
      this.#counter.inc({ outcome: 'expired' })
      lane.finish(delivery)
    }
  }

  #record(lane: Lane, delivery: Delivery, verdict: Verdict): void {
    const { outcome, reason } = verdict
    const { log, now } = this.#context
    this.#counter.inc({ outcome })
    if (outcome !== 'delivered') log.debug({ address: lane.address, outcome, reason }, 'not delivered')
    lane.doubts = outcome === 'doubtful' ? lane.doubts + 1 : 0
    if (outcome === 'failed' || (outcome === 'doubtful' && lane.doubts < limits.deliveryDoubts.value)) {
      lane.until = now() + pauseMs(++lane.failures, verdict)
      this.#parcels.pause(lane.address, { failures: lane.failures, until: lane.until })
      return
    }
    if (lane.failures > 0) this.#parcels.pause(lane.address, undefined)
    lane.failures = 0
    lane.finish(delivery)
  }
}
