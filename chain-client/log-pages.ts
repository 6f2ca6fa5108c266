import { setImmediate } from 'node:timers/promises'
import { z } from 'zod'
import { ForaError } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import { brokenLog, chainEntries, checkHead, type LogCursor, type LogPage } from '../protocol/log.ts'
import type { ChainNode } from './node.ts'
import { smartQuery } from './wasm-queries.ts'

const count = z.int().min(0)

const answerSchema = z.object({
  entries: z.array(z.string()),
  head: z.object({ seq: count, hash: z.string().regex(/^[0-9a-f]{64}$/) }),
  height: count,
  time: count,
})

/** What a node claims: some entries, and the log's head at the block that the query ran on. */
export type LogAnswer = z.output<typeof answerSchema>

export async function fetchPage(
  node: ChainNode,
  contract: string,
  after: number,
  limit: number = limits.logPageEntries.value,
): Promise<LogAnswer> {
  try {
    const { answer } = await node.ask(smartQuery(contract, { log: { after, limit } }))
    return node.parse(answerSchema, answer, 'page of the log')
  } catch (error) {
    const code = error instanceof ForaError ? error.code : undefined
    // Each operator sets the gas that a query may take.
    if (code === 'query_out_of_gas' && limit > 1) return fetchPage(node, contract, after, Math.ceil(limit / 4))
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
export async function* fetchPages(node: ChainNode, contract: string, after: number): AsyncGenerator<LogAnswer> {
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
    await setImmediate()
    yield page
    page = await next
  }
  yield page
}

/** Reads a log on one node's word. It checks only that the entries chain to the head that the node shows. */
export async function* readTrustedLog(node: ChainNode, contract: string, from: LogCursor): AsyncGenerator<LogPage> {
  let cursor = from
  for await (const { entries: texts, head, height, time } of fetchPages(node, contract, from.seq)) {
    if (head.seq < cursor.seq) {
      const message = `The node ${node.name} is behind: its log ends at entry ${head.seq}, not ${cursor.seq} or later.`
      throw new ForaError('unavailable', 'node_behind', message)
    }
    const page = chainEntries(cursor, texts)
    cursor = page.cursor
    if (page.entries.some((entry) => entry.height > height))
      throw brokenLog(`it has an entry from after block ${height}`)
    if (texts.length > 0 && cursor.seq < head.seq) {
      yield page
    } else {
      checkHead(cursor, head)
      yield { ...page, complete: { height, time, trust: 'trusted-node' } }
    }
  }
}
