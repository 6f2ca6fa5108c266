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
type LogAnswer = z.output<typeof answerSchema>

async function askPage(node: ChainNode, contract: string, after: number, limit: number): Promise<LogAnswer> {
  try {
    const { answer } = await node.ask(smartQuery(contract, { log: { after, limit } }))
    return node.parse(answerSchema, answer, 'page of the log')
  } catch (error) {
    const code = error instanceof ForaError ? error.code : undefined
    // Each operator sets the gas that a query may take.
    if (code === 'query_out_of_gas' && limit > 1) return askPage(node, contract, after, Math.ceil(limit / 4))
    if (code === 'query_failed' && /unknown variant/.test((error as Error).message)) {
      throw new ForaError('notFound', 'no_log', `The contract ${contract} keeps no log: it is not one of Fora's.`)
    }
    throw error
  }
}

/** A node's page after an entry, unchecked. Readers fetch ahead, so it may fail with nobody left to hear of it. */
export function fetchPage(node: ChainNode, contract: string, after: number): Promise<LogAnswer> {
  const page = askPage(node, contract, after, limits.logPageEntries.value)
  page.catch(() => {})
  return page
}

/** Reads a log on one node's word. It checks only that the entries chain to the head that the node shows. */
export async function* readTrustedLog(node: ChainNode, contract: string, from: LogCursor): AsyncGenerator<LogPage> {
  let cursor = from
  let next = fetchPage(node, contract, cursor.seq)
  for (;;) {
    const { entries: texts, head, height, time } = await next
    if (head.seq < cursor.seq) {
      const message = `The node ${node.name} is behind: its log ends at entry ${head.seq}, not ${cursor.seq} or later.`
      throw new ForaError('unavailable', 'node_behind', message)
    }
    const goesOn = texts.length > 0 && cursor.seq + texts.length < head.seq
    if (goesOn) {
      next = fetchPage(node, contract, cursor.seq + texts.length)
      // The request leaves only when the event loop turns. The node then works on it while this page is handled.
      await setImmediate()
    }
    const page = chainEntries(cursor, texts)
    cursor = page.cursor
    if (page.entries.some((entry) => entry.height > height))
      throw brokenLog(`it has an entry from after block ${height}`)
    if (!goesOn) {
      checkHead(cursor, head)
      return yield { ...page, complete: { height, time, trust: 'trusted-node' } }
    }
    yield page
  }
}
