import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type ChainConfig, currentIdOf } from '../config/config.ts'
import { ChainNode } from './node.ts'

export interface NodeReport {
  readonly node: string
  /** The highest block that it has shown. */
  readonly height?: number
  /** Why it last had to give way to another. */
  readonly fault?: { readonly code: string; readonly message: string }
}

export type FaultListener = (node: string, error: ForaError) => void

/** The times are those of `performance.now`. */
interface Standing {
  height: number
  seenAt: number
  movedAt: number
  checkedAt: number
  check?: Promise<void>
  fault?: ForaError
}

/** How long a node's chain id and height are remembered. Were it for good, one wrong height would shut out every node. */
const memoryMs = 60_000

/** Whether another node may do better. One that knows no such contract may be lagging, or hiding it. */
export function isNodeFault(error: unknown): error is ForaError {
  if (!(error instanceof ForaError) || ['closed', 'unfunded'].includes(error.code)) return false
  return error.kind === 'unavailable' || error.kind === 'untrustworthy' || error.code === 'no_such_contract'
}

/** What to report when no node did its part: a lie first, and "not found" only if a node said so. */
export function worstOf(faults: readonly ForaError[]): ForaError {
  const verdict = faults.find(({ kind }) => kind === 'untrustworthy') ?? faults.find(({ kind }) => kind === 'notFound')
  const message = `${faults.map((fault) => fault.message).join(' ')} Try again, or name another node.`
  return verdict ?? new ForaError('unavailable', faults[0]?.code ?? 'no_node', message, { cause: faults[0] })
}

/** A chain's nodes, in a line. The first serves until it fails, lies or stalls, and then goes to the back. */
export class NodePool {
  readonly #config: ChainConfig
  readonly #timeoutMs: number
  readonly #onFault: FaultListener | undefined
  readonly #line: Map<ChainNode, Standing> = new Map()

  constructor(config: ChainConfig, onFault?: FaultListener) {
    this.#config = config
    this.#timeoutMs = config.timeoutMs ?? limits.nodeMs.value
    this.#onFault = onFault
    for (const url of new Set(config.nodes)) {
      const standing: Standing = { height: 0, seenAt: 0, movedAt: 0, checkedAt: 0 }
      const node: ChainNode = new ChainNode(url, this.#timeoutMs, {
        floor: () => this.#floor(standing),
        raise: (height) => this.#raise(node, standing, height),
      })
      this.#line.set(node, standing)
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

  /** Refuses a node of another chain, or one that is still syncing. It seldom costs a request. */
  check(node: ChainNode): Promise<void> {
    const standing = this.#line.get(node) as Standing
    if (standing.check === undefined || performance.now() - standing.checkedAt > memoryMs) {
      standing.checkedAt = performance.now()
      standing.check = this.#identify(node)
    }
    return standing.check
  }

  /** Sends a node to the back of the line. */
  blame(node: ChainNode, error: ForaError): void {
    // Anyone can ask a host about a contract that does not exist, which says nothing of the node.
    if (error.kind === 'notFound') return
    const standing = this.#line.get(node) as Standing
    Object.assign(standing, { fault: error, check: undefined }, error.kind === 'untrustworthy' && { height: 0 })
    this.#line.delete(node)
    this.#line.set(node, standing)
    this.#onFault?.(node.name, error)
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

  async #identify(node: ChainNode): Promise<void> {
    const { chainId, catchingUp, height } = await node.status()
    const expected = currentIdOf(this.#config)
    if (chainId !== expected) {
      const advice = 'If the chain has changed its id, set `currentId`.'
      const message = `The node ${node.name} is on the chain ${quoted(chainId)}, not ${quoted(expected)}. ${advice}`
      throw new ForaError('unavailable', 'wrong_chain', message)
    }
    if (catchingUp) {
      throw new ForaError('unavailable', 'node_behind', `The node ${node.name} is still syncing, at block ${height}.`)
    }
  }

  /** With a checkpoint no node is believed, so a height that one claims is held against that one alone. */
  #floor(own: Standing): number {
    const witnesses = this.#config.checkpoint === undefined ? [...this.#line.values()] : [own]
    const since = performance.now() - memoryMs
    return Math.max(...witnesses.map(({ height, seenAt }) => (seenAt > since ? height : 0)))
  }

  #raise(node: ChainNode, standing: Standing, height: number): void {
    const now = performance.now()
    const forgotten = now - standing.seenAt > memoryMs
    if (height < standing.height && !forgotten) return
    if (height !== standing.height || forgotten) standing.movedAt = now
    Object.assign(standing, { height, seenAt: now })
    if (this.#line.size > 1 && now - standing.movedAt > 2 * this.#timeoutMs) {
      standing.movedAt = now
      this.blame(
        node,
        new ForaError('unavailable', 'node_stalled', `The node ${node.name} is stuck at block ${height}.`),
      )
    }
  }
}
