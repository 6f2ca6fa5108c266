import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Block } from '../../protocol/log.ts'
import { type Clock, formatInstant, instantOf } from '../../protocol/time.ts'
import { overdueAfter } from '../config/checkpoint.ts'
import { type ChainConfig, currentIdOf } from '../config/config.ts'
import { ChainNode } from './node.ts'
import type { Transport } from './transport.ts'

export interface NodeReport {
  readonly node: string
  /** The highest block that it has shown. */
  readonly height?: number
  /** Why it last had to give way to another. */
  readonly fault?: { readonly code: string; readonly message: string }
}

export type FaultListener = (node: string, error: ForaError) => void

export interface PoolOptions {
  readonly now: Clock
  readonly onFault?: FaultListener
  readonly transport?: Transport
  /** With a checkpoint: the latest block that a node can prove. One node's word then never counts against another. */
  readonly provedLatest?: (node: ChainNode) => Promise<Block>
}

/** The times are those of `performance.now`. */
interface NodeState {
  height: number
  seenAt: number
  movedAt: number
  checkedAt: number
  check?: Promise<void>
  fault?: ForaError
}

/** How long a node's chain id and height are remembered. Were it for good, one wrong height would shut out every node. */
const memoryMs = 60_000
/** A node that is really catching up gains blocks much faster than this. */
const syncingMs = 500

/** Whether another node may do better. One that knows no such contract may be lagging, or hiding it. */
export function isNodeFault(error: unknown): error is ForaError {
  if (!(error instanceof ForaError) || ['closed', 'unfunded'].includes(error.code)) return false
  return error.kind === 'unavailable' || error.kind === 'untrustworthy' || error.code === 'no_such_contract'
}

/** What to report when no node did its part: a lie first, and "not found" only if a node said so. */
export function worstOf(faults: readonly ForaError[]): ForaError {
  if (faults.length === 0)
    return new ForaError('unavailable', 'no_node', 'No node is known. Name one with --rpc <url>.')
  const verdict = faults.find(({ kind }) => kind === 'untrustworthy') ?? faults.find(({ kind }) => kind === 'notFound')
  const message = `${faults.map((fault) => fault.message).join(' ')} Try again, or name another node.`
  return verdict ?? new ForaError('unavailable', faults[0]?.code ?? 'no_node', message, { cause: faults[0] })
}

/** A chain's nodes, in a line. The first serves until it fails, lies or falls behind, and then goes to the back. */
export class NodePool {
  readonly #config: ChainConfig
  readonly #options: PoolOptions
  readonly #stallMs: number
  readonly #line: Map<ChainNode, NodeState> = new Map()
  /** The highest block known, for good. It counts only against a node whose own is overdue. */
  #best = 0
  #consulted: { height: number; at: number; done: Promise<unknown> } | undefined

  constructor(config: ChainConfig, options: PoolOptions) {
    const timeoutMs = config.timeoutMs ?? limits.nodeMs.value
    this.#config = config
    this.#options = options
    this.#stallMs = 2 * timeoutMs
    for (const url of new Set(config.nodes)) {
      const state: NodeState = { height: 0, seenAt: 0, movedAt: 0, checkedAt: 0 }
      const node: ChainNode = new ChainNode(url, timeoutMs, {
        floor: () => this.#floor(state),
        raise: (height) => this.#raise(state, height),
        transport: options.transport,
        hasStandby: () => this.#hasStandby(node),
      })
      this.#line.set(node, state)
    }
  }

  /** Runs a task on one node after another until it succeeds. Each attempt stays with its node. */
  async use<T>(task: (node: ChainNode) => Promise<T>): Promise<T> {
    const faults: ForaError[] = []
    for (const node of this.inOrder()) {
      try {
        await this.check(node)
        return await task(node)
      } catch (error) {
        if (!isNodeFault(error)) throw error
        faults.push(error)
        this.blame(node, error)
      }
    }
    throw worstOf(faults)
  }

  inOrder(): ChainNode[] {
    return [...this.#line.keys()]
  }

  /** Refuses a node of another chain, one that is syncing, and one that is stuck. It seldom costs a request. */
  check(node: ChainNode): Promise<void> {
    const state = this.#line.get(node) as NodeState
    const lastsMs = this.#isStalled(state) ? this.#stallMs : memoryMs
    if (state.check === undefined || performance.now() - state.checkedAt > lastsMs) {
      state.checkedAt = performance.now()
      state.check = this.#identify(node, state)
    }
    return state.check
  }

  /**
   * For when a node's latest block is overdue: asks the others how far they are. Only if none is further has the
   * chain stopped. While it stays at that block they are asked again now and then, and nobody waits for them.
   */
  async consult(node: ChainNode, height: number): Promise<void> {
    const last = this.#consulted
    const isSame = last?.height === height
    if (!isSame || performance.now() - last.at > this.#stallMs) {
      const others = this.inOrder().filter((other) => other !== node)
      const ahead = others.map(async (other) => {
        if ((await this.#latestOf(other)) <= height) throw new RangeError('no further')
      })
      const done = Promise.any(ahead).catch(() => {})
      this.#consulted = { height, at: performance.now(), done: isSame ? last.done : done }
    }
    await this.#consulted?.done
  }

  /** Tells of a block whose signatures have been checked. */
  noteProved(height: number): void {
    this.#best = Math.max(this.#best, height)
  }

  /** Sends a node to the back of the line. */
  blame(node: ChainNode, error: ForaError): void {
    // Anyone can ask a host about a contract that does not exist, which says nothing of the node.
    if (error.kind === 'notFound') return
    const state = this.#line.get(node) as NodeState
    const isRepeat = state.fault?.code === error.code && error.code === 'node_busy' && state.check === undefined
    Object.assign(state, { fault: error, check: undefined }, error.kind === 'untrustworthy' && { height: 0 })
    this.#line.delete(node)
    this.#line.set(node, state)
    if (!isRepeat) this.#options.onFault?.(node.name, error)
  }

  /** How long it is until some node may be asked again. */
  get restMs(): number {
    return this.#line.size === 0 ? 0 : Math.min(...this.inOrder().map(({ restMs }) => restMs))
  }

  /** A wait that ends, with an error, when the pool is closed. */
  async pause(ms: number): Promise<void> {
    await this.inOrder()[0]?.pause(ms)
  }

  report(): NodeReport[] {
    return [...this.#line].map(([node, { height, fault }]) => ({
      node: node.name,
      height: height || undefined,
      fault: fault && { code: fault.code, message: fault.message },
    }))
  }

  close(): void {
    for (const node of this.#line.keys()) node.close()
  }

  async #identify(node: ChainNode, state: NodeState): Promise<void> {
    const { catchingUp, height, time } = await this.#statusOf(node)
    // After a restart on a chain that has stopped, a node says for good that it is catching up.
    if (catchingUp) {
      await node.pause(syncingMs)
      if ((await node.status()).height !== height) {
        throw new ForaError('unavailable', 'node_behind', `The node ${node.name} is still syncing, at block ${height}.`)
      }
    }
    const isOverdue = instantOf(this.#options.now()) - time > overdueAfter(this.#config)
    if (!catchingUp && !isOverdue && !(this.#isStalled(state) && height <= state.height)) {
      if (this.#options.provedLatest === undefined) this.#best = Math.max(this.#best, height)
      this.#raise(state, height)
      return
    }
    await this.consult(node, height)
    // The best may have been seen while this answer was on its way.
    if (this.#best > height && (await node.status()).height < this.#best) {
      const stuck = `is stuck at block ${height}, of ${formatInstant(time)}, while the chain has reached ${this.#best}`
      throw new ForaError('unavailable', 'node_stalled', `The node ${node.name} ${stuck}.`)
    }
  }

  async #statusOf(node: ChainNode): ReturnType<ChainNode['status']> {
    const status = await node.status()
    const expected = currentIdOf(this.#config)
    if (status.chainId === expected) return status
    const advice = 'If the chain has changed its id, set `currentId`.'
    const message = `The node ${node.name} is on the chain ${quoted(status.chainId)}, not ${quoted(expected)}. ${advice}`
    throw new ForaError('unavailable', 'wrong_chain', message)
  }

  async #latestOf(node: ChainNode): Promise<number> {
    const { height } = await (this.#options.provedLatest?.(node) ?? this.#statusOf(node))
    this.#best = Math.max(this.#best, height)
    return height
  }

  #hasStandby(node: ChainNode): boolean {
    const isWell = (other: ChainNode, { fault, check, checkedAt }: NodeState): boolean =>
      other.restMs === 0 && (fault === undefined || check !== undefined || performance.now() - checkedAt > memoryMs)
    return [...this.#line].some(([other, state]) => other !== node && isWell(other, state))
  }

  #isStalled({ seenAt, movedAt }: NodeState): boolean {
    return seenAt - movedAt > this.#stallMs
  }

  /** With a checkpoint no node is believed, so a height that one claims is held against that one alone. */
  #floor(own: NodeState): number {
    const isProved = this.#options.provedLatest !== undefined
    const since = performance.now() - memoryMs
    const heights = (isProved ? [own] : [...this.#line.values()]).map(({ height, seenAt }) =>
      seenAt > since ? height : 0,
    )
    // A node has a block's header a moment before it has its state.
    return Math.max(...heights, isProved ? this.#best - 1 : 0)
  }

  #raise(state: NodeState, height: number): void {
    const now = performance.now()
    const forgotten = now - state.seenAt > memoryMs
    if (height < state.height && !forgotten) return
    if (height !== state.height || forgotten) state.movedAt = now
    Object.assign(state, { height, seenAt: now })
  }
}
