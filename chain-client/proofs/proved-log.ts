import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hashEntry, type LogCursor, type LogPage, parseEntry } from '../../protocol/log.ts'
import type { Rpc } from './fetch-block.ts'
import { misbehaviour } from './misbehaviour.ts'
import type { ProvedHead, Prover } from './prover.ts'

/** What a node says to the contract's `log` query. */
export interface ClaimedPage {
  readonly entries: readonly string[]
  readonly head: LogCursor
  readonly height: number
}

export interface LogSource<Node extends Rpc> {
  readonly contract: string
  readonly prover: Pick<Prover, 'proveHead'>
  /** Does the work on one node, and on the next if that one fails or lies. */
  withNode<T>(work: (node: Node) => Promise<T>): Promise<T>
  page(node: Node, after: number): Promise<ClaimedPage>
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
export async function* readProvedLog<Node extends Rpc>(
  source: LogSource<Node>,
  cursor: LogCursor,
): AsyncGenerator<LogPage> {
  const withNode = <T>(work: (node: Node) => Promise<T>): Promise<T> =>
    source.withNode((node) => work(node).catch((error: unknown) => Promise.reject(naming(node, error))))
  const { spans, complete } = await withNode((node) => survey(source, node, cursor))
  if (spans.length === 0) yield { entries: [], cursor, complete }
  for (let span = spans.shift(); span !== undefined; span = spans.shift()) {
    const { after, end, held } = span
    const { texts, hashes } = held ?? (await withNode((node) => fetchAgain(source, node, after, end)))
    const entries = texts.map((text, index) => parseEntry(text, after.seq + index + 1, hashes[index] as string))
    yield spans.length === 0
      ? { entries, cursor: end, complete }
      : { entries, cursor: end, total: spans.at(-1)?.end.seq }
  }
}

function naming({ name }: Rpc, error: unknown): unknown {
  if (!(error instanceof ForaError) || error.message.includes(name)) return error
  const isNodes = error.kind === 'untrustworthy' || error.kind === 'unavailable'
  return isNodes ? new ForaError(error.kind, error.code, `${name}: ${error.message}`) : error
}

async function survey<Node extends Rpc>(
  source: LogSource<Node>,
  node: Node,
  cursor: LogCursor,
): Promise<ProvedHead & { spans: Span[] }> {
  const first = await source.page(node, cursor.seq)
  // News is worth waiting a block for, and a reader then finds what it has just written.
  const proved = await source.prover.proveHead(node, source.contract, first.head.seq > cursor.seq ? first.height : 0)
  const { head, complete } = proved
  if (head.seq < cursor.seq) throw behind(complete.height, cursor.seq)
  if (first.head.seq > head.seq || (first.head.seq === head.seq && first.head.hash !== head.hash)) {
    throw misbehaviour('forged_head', `The node forged the log's head: the chain's is entry ${head.seq}, ${head.hash}.`)
  }

  const spans: Span[] = []
  let room = source.budget ?? limits.unprovedBytes.value
  let after = cursor
  let next = first.entries.length > 0 ? Promise.resolve(first) : undefined
  while (after.seq < head.seq) {
    const texts = entriesUpTo(head, after.seq, await (next ?? source.page(node, after.seq)), complete.height)
    const seq = after.seq + texts.length
    // The node works on the next page while this one is hashed, provided that the request has left by then.
    next = seq < head.seq ? source.page(node, seq) : undefined
    await Promise.race([next, new Promise((resolve) => setTimeout(resolve))])
    const hashes = hashesOf(after, texts)
    const end = { seq, hash: hashes.at(-1) as string }
    room -= texts.reduce((size, text) => size + text.length + end.hash.length, 0)
    spans.push(room >= 0 ? { after, end, held: { texts, hashes } } : { after, end })
    after = end
  }
  if (after.hash !== head.hash) throw changed(cursor, head)
  return { ...proved, spans }
}

async function fetchAgain<Node extends Rpc>(
  source: LogSource<Node>,
  node: Node,
  after: LogCursor,
  end: LogCursor,
): Promise<Stretch> {
  const texts: string[] = []
  for (let seq = after.seq; seq < end.seq; seq = after.seq + texts.length) {
    texts.push(...entriesUpTo(end, seq, await source.page(node, seq), Number.POSITIVE_INFINITY))
  }
  const hashes = hashesOf(after, texts)
  if (hashes.at(-1) !== end.hash) throw changed(after, end)
  return { texts, hashes }
}

/** The page's entries as far as `end`, which the chain is known to have held by a height. */
function entriesUpTo(end: LogCursor, after: number, page: ClaimedPage, height: number): string[] {
  if (page.entries.length > 0) return page.entries.slice(0, end.seq - after)
  if (page.height < height && page.head.seq <= after) throw behind(page.height, after + 1)
  throw misbehaviour('hidden_entry', `The node hides log entry ${after + 1}, which the proved head shows to exist.`)
}

function hashesOf({ hash }: LogCursor, texts: readonly string[]): string[] {
  return texts.map((text) => {
    hash = hashEntry(hash, text)
    return hash
  })
}

function behind(height: number, seq: number): ForaError {
  return new ForaError('unavailable', 'stale_height', `The node is at height ${height}, before log entry ${seq}.`)
}

function changed(after: LogCursor, end: LogCursor): ForaError {
  const which = end.seq > after.seq + 1 ? `one of log entries ${after.seq + 1} to ${end.seq}` : `log entry ${end.seq}`
  return misbehaviour('changed_entry', `The node changed ${which}: the hashes do not lead to the proved head.`)
}
