import type { ForaError } from '../../protocol/errors.ts'
import { type LogAnswer, type LogCursor, type LogPage, logStart } from '../../protocol/log.ts'
import type { Chain } from '../chain.ts'
import type { ChainNode } from '../nodes/node.ts'
import { isNodeFault, worstOf } from '../nodes/node-pool.ts'
import { fetchPage, readTrustedLog } from './log-pages.ts'

/** By chain and contract: the nodes whose pages were handed out since a read last reached the head. */
const unconfirmed: WeakMap<Chain, Map<string, Set<ChainNode>>> = new WeakMap()

/**
 * The pages of a contract's log after a cursor, from whichever node answers. With a checkpoint each page is proved.
 * Without one, entries stand only once a page is `complete`: on an error of the kind `untrustworthy`, drop those
 * that came since the last such page, and read again.
 */
export async function* readLog(chain: Chain, contract: string, from: LogCursor = logStart): AsyncGenerator<LogPage> {
  const prover = await chain.prover()
  if (prover === undefined) return yield* readUnproved(chain, contract, from)
  const { readProvedLog } = await import('../proofs/proved-log.ts')
  const page = (node: ChainNode, after: number): Promise<LogAnswer> => fetchPage(node, contract, after)
  yield* readProvedLog({ contract, prover, page, withNode: (work) => chain.nodes.use(work) }, from)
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
