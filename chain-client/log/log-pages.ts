import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { acceptPage, type LogAnswer, type LogCursor, type LogPage, logAnswerSchema } from '../../protocol/log.ts'
import type { ChainNode } from '../nodes/node.ts'
import { smartQuery } from '../nodes/wasm-queries.ts'
import { fetchStoredPage } from './stored-pages.ts'

export async function fetchPage(
  node: ChainNode,
  contract: string,
  after: number,
  limit: number = limits.logPageEntries.value,
): Promise<LogAnswer> {
  try {
    const { answer } = await node.ask(smartQuery(contract, { log: { after, limit } }))
    return node.parse(logAnswerSchema, answer, 'page of the log')
  } catch (error) {
    const code = error instanceof ForaError ? error.code : undefined
    // Each operator sets the gas that a query may take.
    if (code === 'query_out_of_gas' && limit > 1) return fetchPage(node, contract, after, Math.ceil(limit / 4))
    if (code === 'query_unanswered' && /panic/.test((error as Error).message)) {
      return fetchStoredPage(node, contract, after)
    }
    if (code === 'query_failed' && /unknown variant/.test((error as Error).message)) {
      throw new ForaError('notFound', 'no_log', `The contract ${contract} keeps no log: it is not one of Fora's.`)
    }
    throw error
  }
}

/**
 * A node's pages after an entry, unchecked, each fetched while the caller handles the one before.
 * They end with the first that reaches its own head or is empty.
 */
async function* fetchPages(node: ChainNode, contract: string, after: number): AsyncGenerator<LogAnswer> {
  let page = await fetchPage(node, contract, after)
  for (
    let seq = after + page.entries.length;
    page.entries.length > 0 && seq < page.head.seq;
    seq += page.entries.length
  ) {
    const next = fetchPage(node, contract, seq)
    // If the caller stops early, nobody is left to hear that this one failed.
    next.catch(() => {})
    // The request leaves only when the event loop turns, and the caller may keep it busy.
    await new Promise((resolve) => setTimeout(resolve))
    yield page
    page = await next
  }
  yield page
}

/** Reads a log on one node's word. It checks only that the entries chain to the head that the node shows. */
export async function* readTrustedLog(node: ChainNode, contract: string, from: LogCursor): AsyncGenerator<LogPage> {
  let cursor = from
  for await (const answer of fetchPages(node, contract, from.seq)) {
    const { head } = answer
    if (head.seq < cursor.seq) {
      const message = `The node ${node.name} is behind: its log ends at entry ${head.seq}, not ${cursor.seq} or later.`
      throw new ForaError('unavailable', 'node_behind', message)
    }
    const page = acceptPage(cursor, answer, 'trusted-node')
    cursor = page.cursor
    yield page
  }
}
