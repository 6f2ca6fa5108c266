import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hashEntry, type LogCursor, type LogEntry, type LogPage, parseEntry } from '../../protocol/log.ts'
import { misbehaviour } from './misbehaviour.ts'
import type { ProvedHead } from './prover.ts'

/** What a node says to the contract's `log` query. */
export interface ClaimedPage {
  readonly entries: readonly string[]
  readonly head: LogCursor
  readonly height: number
}

/** A node, or a host. */
interface Named {
  readonly name: string
}

/** Lets a reader work on a long log while it is still being fetched. It must show nothing of these pages yet. */
export interface ReadAhead {
  /** A page that is not proved yet. It is, once a later page is yielded. */
  take(page: LogPage): void
  /** Forget all that was taken. It comes again, proved. */
  drop(): void
}

export interface LogSource<Node extends Named> {
  readonly contract: string
  readonly prover: { proveHead(node: Node, contract: string, height: number): Promise<ProvedHead> }
  /** Does the work on one node, and on the next if that one fails or lies. */
  withNode<T>(work: (node: Node) => Promise<T>): Promise<T>
  page(node: Node, after: number): Promise<ClaimedPage>
  /** How many characters to hold while the head is not reached. */
  readonly budget?: number
  readonly ahead?: ReadAhead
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
export async function* readProvedLog<Node extends Named>(
  source: LogSource<Node>,
  cursor: LogCursor,
): AsyncGenerator<LogPage> {
  const withNode = <T>(work: (node: Node) => Promise<T>): Promise<T> =>
    source.withNode((node) => work(node).catch((error: unknown) => Promise.reject(naming(node, error))))
  let { ahead } = source
  const { spans, complete } = await withNode(async (node) => {
    const reader = ahead
    let taken = false
    let isRefused = false
    const take = (page: () => LogPage): void => {
      taken = isRefused = true
      reader?.take(page())
      isRefused = false
    }
    try {
      return await survey(source, node, cursor, reader && take)
    } catch (error) {
      if (!taken || (error instanceof ForaError && error.code === 'closed')) throw error
      reader?.drop()
      ahead = undefined
      // What the reader could not take may be a lie or the truth, and only the proof tells.
      if (isRefused) return survey(source, node, cursor)
      throw error
    }
  })
  if (spans.length === 0) yield { entries: [], cursor, complete }
  for (let span = spans.shift(); span !== undefined; span = spans.shift()) {
    const { after, end, held } = span
    const entries = entriesOf(after, held ?? (await withNode((node) => fetchAgain(source, node, after, end))))
    yield spans.length === 0
      ? { entries, cursor: end, complete }
      : { entries, cursor: end, total: spans.at(-1)?.end.seq }
  }
}

function entriesOf(after: LogCursor, { texts, hashes }: Stretch): LogEntry[] {
  return texts.map((text, index) => parseEntry(text, after.seq + index + 1, hashes[index] as string))
}

/** The block that holds a page's last news. That is worth waiting for: a reader then finds what it has just written. */
function newsHeight({ entries, head, height }: ClaimedPage, cursor: LogCursor): number {
  if (head.seq <= cursor.seq) return 0
  const last = cursor.seq + entries.length === head.seq && /"height":(\d+)/.exec(entries.at(-1) ?? '')?.[1]
  return last ? Math.min(height, Number(last)) : height
}

function naming({ name }: Named, error: unknown): unknown {
  if (!(error instanceof ForaError) || error.message.includes(name)) return error
  const isNodes = error.kind === 'untrustworthy' || error.kind === 'unavailable'
  return isNodes ? new ForaError(error.kind, error.code, `${name}: ${error.message}`) : error
}

async function survey<Node extends Named>(
  source: LogSource<Node>,
  node: Node,
  cursor: LogCursor,
  take?: (page: () => LogPage) => void,
): Promise<ProvedHead & { spans: Span[] }> {
  const first = await source.page(node, cursor.seq)
  const news = newsHeight(first, cursor)
  const proved = await source.prover.proveHead(node, source.contract, news)
  const { head, complete } = proved
  if (head.seq < cursor.seq) throw behind(complete.height, cursor.seq)
  if (
    (first.head.seq > head.seq && news <= complete.height) ||
    (first.head.seq === head.seq && first.head.hash !== head.hash)
  ) {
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
    if (take !== undefined && next !== undefined) {
      // If the reader fails, nobody is left to hear that the next page did.
      next.catch(() => {})
      take(() => ({ entries: entriesOf(after, { texts, hashes }), cursor: end, total: head.seq }))
    } else {
      room -= texts.reduce((size, text) => size + text.length + end.hash.length, 0)
      spans.push(room >= 0 ? { after, end, held: { texts, hashes } } : { after, end })
    }
    after = end
  }
  if (after.hash !== head.hash) throw changed(cursor, head)
  return { ...proved, spans }
}

async function fetchAgain<Node extends Named>(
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
