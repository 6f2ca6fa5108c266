import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hashEntry, type LogCursor, type LogPage, parseEntry } from '../../protocol/log.ts'
import { fetchPage, fetchPages, type LogAnswer } from '../log-pages.ts'
import type { ChainNode } from '../node.ts'
import { isNodeFault, type NodePool } from '../node-pool.ts'
import { lie } from './lie.ts'
import type { ProvedHead, Prover } from './prover.ts'

export interface ProvedSource {
  readonly nodes: NodePool
  readonly prover: Prover
  readonly contract: string
  /** How many characters to hold while the head is not reached. */
  readonly budget?: number
}

interface Stretch {
  readonly texts: readonly string[]
  readonly hashes: readonly string[]
}

/** A page that leads to the proved head. Past the budget only its two ends are kept. */
interface Span {
  readonly after: LogCursor
  readonly end: LogCursor
  readonly held?: Stretch
}

/**
 * Reads a log and yields only what is proved. A hash chain can be checked only at its head, so the pages are hashed
 * on their way there and held back. Those that do not fit are fetched again, and checked against their known ends.
 */
export async function* readProvedLog(source: ProvedSource, cursor: LogCursor): AsyncGenerator<LogPage> {
  const { nodes, contract } = source
  const { spans, complete } = await withHonestNode(nodes, (node) => survey(source, node, cursor))
  if (spans.length === 0) yield { entries: [], cursor, complete }
  for (let span = spans.shift(); span !== undefined; span = spans.shift()) {
    const { after, end, held } = span
    const { texts, hashes } = held ?? (await withHonestNode(nodes, (node) => fetchAgain(node, contract, after, end)))
    const entries = texts.map((text, index) => parseEntry(text, after.seq + index + 1, hashes[index] as string))
    yield spans.length === 0 ? { entries, cursor: end, complete } : { entries, cursor: end }
  }
}

/** Goes from node to node until one passes every check, and names each that fails one. */
export function withHonestNode<T>(nodes: NodePool, work: (node: ChainNode) => Promise<T>): Promise<T> {
  return nodes.use((node) =>
    work(node).catch((error: unknown) => {
      if (!isNodeFault(error) || error.kind === 'notFound' || error.message.includes(node.name)) throw error
      throw new ForaError(error.kind, error.code, `${node.name}: ${error.message}`, { cause: error })
    }),
  )
}

async function survey(
  source: ProvedSource,
  node: ChainNode,
  cursor: LogCursor,
): Promise<ProvedHead & { spans: Span[] }> {
  const { prover, contract } = source
  const pages = fetchPages(node, contract, cursor.seq)
  const first: LogAnswer = (await pages.next()).value
  // News is worth waiting a block for, and a reader then finds what it has just written.
  const { head, complete } = await prover.proveHead(node, contract, first.head.seq > cursor.seq ? first.height : 0)
  if (head.seq < cursor.seq) throw behind(complete.height, cursor.seq)
  if (first.head.seq > head.seq || (first.head.seq === head.seq && first.head.hash !== head.hash)) {
    throw lie('forged_head', `The node forged the log's head: the chain's is entry ${head.seq}, ${head.hash}.`)
  }

  const spans: Span[] = []
  let room = source.budget ?? limits.unprovedBytes.value
  let after = cursor
  for (let unread = first.entries; after.seq < head.seq; unread = []) {
    const entries = unread.length > 0 ? unread : await nextEntries(node, contract, after.seq, complete.height, pages)
    const held = hashed(after, entries.slice(0, head.seq - after.seq))
    const end = { seq: after.seq + held.texts.length, hash: held.hashes.at(-1) as string }
    room -= held.texts.reduce((size, text) => size + text.length + end.hash.length, 0)
    spans.push(room >= 0 ? { after, end, held } : { after, end })
    after = end
  }
  if (after.hash !== head.hash) throw changed(cursor, head)
  return { head, complete, spans }
}

async function fetchAgain(node: ChainNode, contract: string, after: LogCursor, end: LogCursor): Promise<Stretch> {
  const texts: string[] = []
  while (after.seq + texts.length < end.seq)
    texts.push(...(await nextEntries(node, contract, after.seq + texts.length)))
  const stretch = hashed(after, texts.slice(0, end.seq - after.seq))
  if (stretch.hashes.at(-1) !== end.hash) throw changed(after, end)
  return stretch
}

/** Entries that are known to exist, by a height if one is given. A run of pages may have ended before they did. */
async function nextEntries(
  node: ChainNode,
  contract: string,
  after: number,
  height = 0,
  run?: AsyncIterator<LogAnswer>,
): Promise<string[]> {
  const ahead: LogAnswer | undefined = (await run?.next())?.value
  const page = ahead ?? (await fetchPage(node, contract, after, limits.logPageEntries.value))
  if (page.entries.length > 0) return page.entries
  if (page.height < height && page.head.seq <= after) throw behind(page.height, after + 1)
  throw lie('hidden_entry', `The node hides log entry ${after + 1}, which the proved head shows to exist.`)
}

function hashed({ hash }: LogCursor, texts: readonly string[]): Stretch {
  const hashes = texts.map((text) => {
    hash = hashEntry(hash, text)
    return hash
  })
  return { texts, hashes }
}

function behind(height: number, seq: number): ForaError {
  return new ForaError('unavailable', 'stale_height', `The node is at height ${height}, before log entry ${seq}.`)
}

function changed(after: LogCursor, end: LogCursor): ForaError {
  const which = end.seq > after.seq + 1 ? `one of log entries ${after.seq + 1} to ${end.seq}` : `log entry ${end.seq}`
  return lie('changed_entry', `The node changed ${which}: the hashes do not lead to the proved head.`)
}
