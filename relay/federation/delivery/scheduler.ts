import { limits } from '../../../protocol/limits.ts'

interface Server<Item> {
  readonly waiting: Set<Item>
  running: number
}

/** A request that has taken this long is waiting for its server, not for us, and gives up its place. */
const patienceMs = 250

/** Runs work a few at a time, taking the servers in turn, so that no slow or crowded one holds up the others. */
export class Scheduler<Item> {
  readonly #work: (item: Item) => Promise<void>
  readonly #servers: Map<string, Server<Item>> = new Map()
  /** The servers with work and with room for it, in the order of their turns. */
  readonly #ready: Set<string> = new Set()
  readonly #running: Set<Promise<void>> = new Set()
  #placesTaken = 0
  #stopped = false

  /** `work` must not reject. */
  constructor(work: (item: Item) => Promise<void>) {
    this.#work = work
  }

  add(origin: string, item: Item): void {
    const server = this.#servers.get(origin) ?? { waiting: new Set(), running: 0 }
    this.#servers.set(origin, server)
    server.waiting.add(item)
    this.#review(origin, server)
    this.#fill()
  }

  async stop(): Promise<void> {
    this.#stopped = true
    await Promise.all(this.#running)
  }

  #review(origin: string, { waiting, running }: Server<Item>): void {
    if (waiting.size > 0 && running < limits.deliveriesPerServer.value) this.#ready.add(origin)
    else if (waiting.size === 0 && running === 0) this.#servers.delete(origin)
  }

  #fill(): void {
    for (const origin of this.#ready) {
      if (this.#stopped || this.#placesTaken >= limits.deliveriesAtOnce.value) return
      this.#ready.delete(origin)
      this.#start(origin, this.#servers.get(origin) as Server<Item>)
    }
  }

  #start(origin: string, server: Server<Item>): void {
    const item = server.waiting.values().next().value as Item
    server.waiting.delete(item)
    server.running++
    this.#placesTaken++
    this.#review(origin, server)
    let hasPlace = true
    const leavePlace = (): void => {
      if (hasPlace) this.#placesTaken--
      hasPlace = false
      this.#fill()
    }
    const timer = setTimeout(leavePlace, patienceMs)
    const running = Promise.resolve(item)
      .then(this.#work)
      .then(() => {
        clearTimeout(timer)
        this.#running.delete(running)
        server.running--
        this.#review(origin, server)
        leavePlace()
      })
    this.#running.add(running)
  }
}
