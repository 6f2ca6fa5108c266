import type { Delivery, DeliveryStore } from './store.ts'

const readAhead = 8

/** What waits for one address. It goes out one at a time, in the order in which it was queued. */
export class InboxQueue {
  readonly address: string
  readonly origin: string
  failures = 0
  /** How often in a row the first activity has met a doubtful failure. */
  doubts = 0
  /** In milliseconds. */
  until = 0
  busy = false
  readonly #store: DeliveryStore
  /** The last activity that is done with. The disk may not know yet. */
  #after = 0
  #ahead: Delivery[] = []
  #mayHaveMore = true

  constructor(address: string, store: DeliveryStore) {
    this.address = address
    this.origin = new URL(address).origin
    this.#store = store
  }

  /** Without asking the disk, so that a large fan-out starts at once. */
  get mayHaveWork(): boolean {
    return this.#ahead.length > 0 || this.#mayHaveMore
  }

  first(): Delivery | undefined {
    if (this.#ahead.length === 0 && this.#mayHaveMore) {
      this.#ahead = this.#store.waitingFor(this.address, this.#after, readAhead)
      this.#mayHaveMore = this.#ahead.length === readAhead
    }
    return this.#ahead[0]
  }

  finish(delivery: Delivery): void {
    this.#after = delivery.item
    this.#ahead = this.#ahead.filter(({ item }) => item > delivery.item)
    this.doubts = 0
    this.#store.finish(delivery)
  }

  /** Activities have been added or withdrawn. */
  readAgain(): void {
    this.#ahead = []
    this.#mayHaveMore = true
  }
}
