const slots = 8
/** Work that takes longer stops holding others up, */
const holdMs = 1000
/** until this much is under way. */
const mostAtOnce = { urgent: 64, routine: 32 } as const

export type Urgency = keyof typeof mostAtOnce

/** Lets a few pieces of work run at once, the urgent first, so that neither many nor slow ones delay the rest. */
export class Slots {
  readonly #waiting: Record<Urgency, Map<unknown, () => Promise<void>>> = { urgent: new Map(), routine: new Map() }
  readonly #running: Set<Promise<void>> = new Set()
  #held = 0

  /** Work that is still waiting under the same key is replaced. It must not throw. */
  add(key: unknown, urgency: Urgency, work: () => Promise<void>): void {
    const { urgent, routine } = this.#waiting
    if (urgency === 'urgent') routine.delete(key)
    this.#waiting[urgent.has(key) ? 'urgent' : urgency].set(key, work)
    this.#fill()
  }

  /** Forgets what is waiting, and resolves once the rest has ended. */
  async clear(): Promise<void> {
    for (const waiting of Object.values(this.#waiting)) waiting.clear()
    await Promise.all(this.#running)
  }

  #fill(): void {
    for (const urgency of ['urgent', 'routine'] as const) {
      // Routine work leaves half of the slots free.
      const room = urgency === 'urgent' ? slots : slots / 2
      for (const [key, work] of this.#waiting[urgency]) {
        if (this.#held >= room || this.#running.size >= mostAtOnce[urgency]) break
        this.#waiting[urgency].delete(key)
        this.#start(work)
      }
    }
  }

  #start(work: () => Promise<void>): void {
    let isHolding = true
    const release = (): void => {
      if (isHolding) this.#held--
      isHolding = false
      this.#fill()
    }
    const timer = setTimeout(release, holdMs)
    this.#held++
    // Each piece begins on a turn of its own, so that requests are served in between.
    const running = new Promise(setImmediate).then(work).finally(() => {
      clearTimeout(timer)
      this.#running.delete(running)
      release()
    })
    this.#running.add(running)
  }
}
