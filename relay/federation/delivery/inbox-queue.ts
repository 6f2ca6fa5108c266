import type { Delivery, Parcels } from './store.ts'

const readAhead = 8

/** What waits for one address. It goes out one at a time, in the order in which it was queued. */
export class InboxQueue {
  readonly address: string
  readonly origin: string
  failures = 0
  /** How often in a row the first parcel has met a doubtful failure. */
  doubts = 0
  /** In milliseconds. */
  until = 0
  busy = false
  readonly #parcels: Parcels
  /** The last parcel that is done with. The disk may not know yet. */
  #after = 0
  #ahead: Delivery[] = []
  #mayHaveMore = true

  constructor(address: string, parcels: Parcels) {
    this.address = address
    this.origin = new URL(address).origin
    this.#parcels = parcels
  }

  /** Without asking the disk, so that a large fan-out starts at once. */
  get mayHaveWork(): boolean {
    return this.#ahead.length > 0 || this.#mayHaveMore
  }

  first(): Delivery | undefined {
    if (this.#ahead.length === 0 && this.#mayHaveMore) {
      this.#ahead = this.#parcels.waitingFor(this.address, this.#after, readAhead)
      this.#mayHaveMore = this.#ahead.length === readAhead
    }
    return this.#ahead[0]
  }

  finish(delivery: Delivery): void {
    this.#after = delivery.parcel
    this.#ahead = this.#ahead.filter(({ parcel }) => parcel > delivery.parcel)
    this.doubts = 0
    this.#parcels.finish(delivery)
  }

  /** Parcels have been added or withdrawn. */
  readAgain(): void {
    this.#ahead = []
    this.#mayHaveMore = true
  }
}
