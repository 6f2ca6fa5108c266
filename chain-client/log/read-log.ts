import { ForaError } from '../../protocol/errors.ts'
import { type LogAnswer, type LogCursor, type LogPage, logStart } from '../../protocol/log.ts'
import type { Chain } from '../chain.ts'
import type { ChainNode } from '../nodes/node.ts'
import { isNodeFault, worstOf } from '../nodes/node-pool.ts'
import type { ReadAhead } from '../proofs/proved-log.ts'
import type { HostSource } from './from-hosts.ts'
import { fetchPage, readTrustedLog } from './log-pages.ts'

/** Both count only with a checkpoint. */
export interface ReadOptions {
  /** Asked for the log and its proof when no node answers, or the nodes' latest block is overdue. */
  readonly hosts?: HostSource
  readonly ahead?: ReadAhead
}

/** By chain and contract: the nodes whose pages were handed out since a read last reached the head. */
const unconfirmed: WeakMap<Chain, Map<string, Set<ChainNode>>> = new WeakMap()

/**
 * The pages of a contract's log after a cursor, from whichever node answers. With a checkpoint each page is proved.
 * Without one, entries stand only once a page is `complete`: on an error of the kind `untrustworthy`, drop those
 * that came since the last such page, and read again.
 */
export async function* readLog(
  chain: Chain,
  contract: string,
  from: LogCursor = logStart,
  { hosts, ahead }: ReadOptions = {},
): AsyncGenerator<LogPage> {
  const prover = await chain.prover()
  if (prover === undefined) return yield* readUnproved(chain, contract, from)
  const { readProvedLog } = await import('../proofs/proved-log.ts')
  const page = (node: ChainNode, after: number): Promise<LogAnswer> => fetchPage(node, contract, after)
  const source = { contract, prover, page, ahead }
  let last: LogPage | undefined
  let outage: ForaError | undefined
  try {
    for await (last of readProvedLog({ ...source, withNode: (work) => chain.nodes.use(work) }, from)) yield last
  } catch (error) {
    if (!isNodeFault(error) || error.kind !== 'unavailable' || !hosts?.urls.length) throw error
    outage = error
  }
  const complete = last?.complete
  if (!hosts?.urls.length || (complete !== undefined && !prover.lightClient.isOverdue(complete))) return
  const { readLogFromHosts } = await import('./from-hosts.ts')
  let handedOut = false
  try {
    for await (last of readLogFromHosts(chain, prover, contract, last?.cursor ?? from, hosts, complete?.height)) {
      handedOut = true
      yield last
    }
  } catch (error) {
    // The nodes' old block stands unless a host proves a later one.
    if (!(error instanceof ForaError) || (outage === undefined && handedOut)) throw error
    if (outage === undefined) return
    const code = error.code === 'host_unreachable' ? outage.code : error.code
    throw new ForaError(error.kind, code, `${outage.message} Nor does a host prove the log. ${error.message}`)
  }
}

async function* readUnproved(chain: Chain, contract: string, from: LogCursor): AsyncGenerator<LogPage> {
  const sources = unconfirmed.get(chain) ?? new Map<string, Set<ChainNode>>()
  unconfirmed.set(chain, sources)
  const faults: ForaError[] = []
  let cursor = from
  let handedOut = false
  for (const node of chain.nodes.inOrder()) {
    try {
      await chain.nodes.check(node)
      for await (const page of readTrustedLog(node, contract, cursor)) {
        if (page.complete === undefined) sources.set(contract, (sources.get(contract) ?? new Set()).add(node))
        else sources.delete(contract)
        cursor = page.cursor
        handedOut = true
        yield page
      }
      return
    } catch (error) {
      if (!isNodeFault(error)) throw error
      if (error.kind === 'untrustworthy' && (handedOut || sources.has(contract))) {
        // The bad page may be another node's. That one gives way, and this one gets to read alone.
        const others = [...(sources.get(contract) ?? [])].filter((source) => source !== node)
        sources.delete(contract)
        for (const suspect of others.length > 0 ? others : [node]) chain.nodes.blame(suspect, error)
        throw error
      }
      faults.push(error)
      chain.nodes.blame(node, error)
    }
  }
  throw worstOf(faults)
}
