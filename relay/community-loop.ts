import type { Did } from '../protocol/did.ts'
import { messageOf } from '../protocol/errors.ts'
import type { HostContext } from './context.ts'
import { Slots, type Urgency } from './slots.ts'
import type { Community } from './watcher/communities.ts'

export interface CommunityLoopOptions {
  readonly name: string
  /** How often a community's turn comes unasked, on a host with a few. With many, each one's comes more seldom. */
  readonly everyMs: number
  /** It may return in how many milliseconds this community needs its next turn. */
  readonly run: (community: Community, signal: AbortSignal) => Promise<unknown> | unknown
}

interface Turns {
  isRunning?: boolean
  again?: boolean
  timer?: NodeJS.Timeout
  failure?: string
}

/** So many communities get an unasked turn in each interval, which keeps the cost of an idle host flat. */
const sweepSize = 5
/** Node fires a longer timer at once. */
const longestTimerMs = 2 ** 31 - 1

/**
 * Background work for each community on its own: one that fails, or takes long, delays no other. Each gets a turn at
 * the start, when it is woken, when it has asked for one, and soon after a failure.
 */
export class CommunityLoop {
  readonly #context: Pick<HostContext, 'communities' | 'log'>
  readonly #options: CommunityLoopOptions
  readonly #stopping: AbortController = new AbortController()
  readonly #slots: Slots = new Slots()
  readonly #turns: Map<Did, Turns> = new Map()
  #sweep: NodeJS.Timeout | undefined

  constructor(context: Pick<HostContext, 'communities' | 'log'>, options: CommunityLoopOptions) {
    this.#context = context
    this.#options = options
  }

  start(): void {
    let next = 0
    this.#sweep ??= setInterval(() => {
      const all = this.#context.communities.all()
      if (next >= all.length) next = 0
      for (const community of all.slice(next, next + sweepSize)) this.#queue(community, 'routine')
      next += sweepSize
    }, this.#options.everyMs)
    this.wakeAll()
  }

  /** Makes sure that a turn begins after this call. The DID of anything else, such as a registry, is ignored. */
  readonly wake = (did: Did): void => {
    const community = this.#context.communities.find(did)
    if (community !== undefined) this.#queue(community, 'urgent')
  }

  /** Behind those that are woken by name. */
  wakeAll(): void {
    for (const community of this.#context.communities.all()) this.#queue(community, 'routine')
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    clearInterval(this.#sweep)
    for (const { timer } of this.#turns.values()) clearTimeout(timer)
    await this.#slots.clear()
  }

  #queue(community: Community, urgency: Urgency): void {
    if (this.#sweep === undefined || this.#stopping.signal.aborted) return
    this.#slots.add(community.did, urgency, () => this.#turn(community))
  }

  /** A failure that repeats is logged once, and so is its end. */
  async #turn(community: Community): Promise<void> {
    const { name, everyMs, run } = this.#options
    const { signal } = this.#stopping
    const turns = this.#turns.get(community.did) ?? {}
    this.#turns.set(community.did, turns)
    turns.again = turns.isRunning
    if (turns.isRunning || signal.aborted) return
    turns.isRunning = true
    clearTimeout(turns.timer)
    const about = { job: name, community: community.did }
    let nextMs: unknown
    try {
      nextMs = await run(community, signal)
      if (turns.failure !== undefined) this.#context.log.info(about, 'working again')
      turns.failure = undefined
    } catch (error) {
      const isNew = !signal.aborted && messageOf(error) !== turns.failure
      if (isNew) this.#context.log.warn({ ...about, err: error }, messageOf(error))
      turns.failure = messageOf(error)
      nextMs = everyMs
    }
    turns.isRunning = false
    if (turns.again) this.#queue(community, 'urgent')
    else if (typeof nextMs === 'number' && !signal.aborted) {
      turns.timer = setTimeout(() => this.#queue(community, 'urgent'), Math.min(nextMs, longestTimerMs))
    }
  }
}
