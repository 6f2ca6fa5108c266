import type { Sighting } from '../../chain-client/log/head-watch.ts'
import type { Block } from '../../protocol/log.ts'

/** Confirming a block takes two requests more than a look, and up to four where validators' power moves. */
const looksBetweenConfirmations = 8
const requestsPerLook: number = 1 + 4 / looksBetweenConfirmations
const longestUnconfirmedMs = 45_000
const longestIntervalMs = 10_000
/** Block times are in whole seconds, so a shorter span tells little. A longer one holds a halt or an outage. */
const [shortestSpan, longestSpan] = [5, 120]

/** When to look at a chain next: about once a block, and within `pollMs` for each request unless somebody waits. */
export class Pace {
  readonly #pollMs: number
  #intervalMs: number | undefined
  #anchor: Block | undefined
  #looks: number = looksBetweenConfirmations
  #confirmedAt = 0
  #requests = 1
  #failures = 0

  constructor(pollMs: number) {
    this.#pollMs = pollMs
  }

  /** Whether the next look should also confirm a block, although nobody waits for one. */
  get isConfirmationDue(): boolean {
    return this.#looks >= looksBetweenConfirmations || performance.now() - this.#confirmedAt > longestUnconfirmedMs
  }

  pauseMs(isAwaited: boolean): number {
    const intervalMs = Math.min(this.#intervalMs ?? 0, longestIntervalMs)
    const idleMs = Math.max(requestsPerLook * this.#pollMs, 0.9 * intervalMs)
    if (this.#failures > 0) return idleMs * Math.min(2 ** (this.#failures - 1), 8)
    if (isAwaited) return Math.max(Math.min(this.#pollMs, 50), intervalMs / 8)
    // Where others' contracts keep the store busy, a look takes several requests, and so comes up to half as often.
    return idleMs * Math.min(2, Math.max(1, this.#requests / 1.3))
  }

  noteFailure(): void {
    this.#failures++
  }

  /** `requests` are those that found no news. Blocks that come on demand have no interval. */
  note({ confirmed }: Pick<Sighting, 'confirmed'>, requests: number, hasInterval: boolean): void {
    this.#failures = 0
    this.#requests = requests
    this.#looks++
    if (confirmed === undefined) return
    this.#looks = 0
    this.#confirmedAt = performance.now()
    if (!hasInterval) return
    const { height, time } = confirmed.complete
    const anchor = this.#anchor ?? confirmed.complete
    const span = time - anchor.time
    if (span >= shortestSpan && span <= longestSpan) this.#intervalMs = (span * 1000) / (height - anchor.height)
    else this.#intervalMs ??= confirmed.blockMs
    if (this.#anchor === undefined || span >= shortestSpan) this.#anchor = confirmed.complete
  }
}
