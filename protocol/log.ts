import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import * as z from 'zod'
import { ForaError } from './errors.ts'
import type { Instant } from './time.ts'

const logVersion = 1

/** How far a reader has come; a contract's head has the same shape. */
export interface LogCursor {
  readonly seq: number
  readonly hash: string
}

export const logStart: LogCursor = { seq: 0, hash: '0'.repeat(64) }

export interface Block {
  readonly height: number
  readonly time: Instant
}

export interface LogEntry<Change = { readonly kind: string }> extends Block {
  readonly seq: number
  readonly change: Change
  /** The exact text that the contract stored and hashed. */
  readonly text: string
  readonly hash: string
}

/** What a result rests on: a proof from a configured checkpoint, one from the first header seen, or someone's word. */
export const trustSchema = z.enum(['proved', 'first-use', 'trusted-node', 'trusted-host'])

export type Trust = z.output<typeof trustSchema>

/** The block up to which a reader knows that it has the whole log. */
export interface Completeness extends Block {
  readonly trust: Trust
}

export interface LogPage {
  readonly entries: readonly LogEntry[]
  readonly cursor: LogCursor
  /** On earlier pages: how many entries the log is said to have, to show progress. */
  readonly total?: number
  /** On the page that reaches the head. */
  readonly complete?: Completeness
}

const count = z.int().min(0)

/** What a node or a host claims: some entries, and the log's head at a block. */
export const logAnswerSchema = z.object({
  entries: z.array(z.string()),
  head: z.object({ seq: count, hash: z.string().regex(/^[0-9a-f]{64}$/) }),
  height: count,
  time: count,
})

export type LogAnswer = z.output<typeof logAnswerSchema>

/** Node's own hash is several times as quick. A browser has none that answers at once. */
const platform = globalThis.process?.getBuiltinModule?.('node:crypto')

export function hashEntry(previousHash: string, text: string): string {
  if (platform !== undefined)
    return platform.createHash('sha256').update(previousHash, 'hex').update(text).digest('hex')
  return bytesToHex(sha256.create().update(hexToBytes(previousHash)).update(utf8ToBytes(text)).digest())
}

export function brokenLog(reason: string): ForaError {
  return new ForaError('untrustworthy', 'broken_log', `The log was refused: ${reason}. Try another node.`)
}

export function upgradeNeeded(seq: number, what: string): ForaError {
  return new ForaError('unsupported', 'upgrade_needed', `Log entry ${seq} has ${what}: upgrade Fora to read on.`)
}

/** Parses one entry whose hash is already known. */
export function parseEntry(text: string, seq: number, hash: string): LogEntry {
  let fields: Partial<LogEntry & { v: unknown }>
  try {
    fields = JSON.parse(text) ?? {}
  } catch {
    throw brokenLog(`entry ${seq} is not JSON`)
  }
  const { v, height, time, change } = fields
  if (typeof v === 'number' && v > logVersion) throw upgradeNeeded(seq, `format version ${v}`)
  if (v !== logVersion || !isCount(height) || !isCount(time) || typeof change?.kind !== 'string') {
    throw brokenLog(`entry ${seq} is malformed`)
  }
  if (fields.seq !== seq) throw brokenLog(`expected entry ${seq}, got ${Number(fields.seq)}`)
  return { seq, height, time, change, text, hash }
}

/** Parses and hashes the entries that follow a cursor. They are authentic only once `checkHead` has passed. */
export function chainEntries(after: LogCursor, texts: readonly string[]): { entries: LogEntry[]; cursor: LogCursor } {
  let { seq, hash } = after
  const entries = texts.map((text) => {
    hash = hashEntry(hash, text)
    return parseEntry(text, ++seq, hash)
  })
  return { entries, cursor: { seq, hash } }
}

export function checkHead(cursor: LogCursor, head: LogCursor): void {
  if (cursor.seq !== head.seq) throw brokenLog(`it ends at entry ${cursor.seq}, but its head is entry ${head.seq}`)
  if (cursor.hash !== head.hash) throw brokenLog(`the hashes of entries 1 to ${head.seq} do not chain to its head`)
}

/** Takes a page on its sender's word, checking only that the last one chains to the head that it shows. */
export function acceptPage(after: LogCursor, { entries: texts, head, height, time }: LogAnswer, trust: Trust): LogPage {
  const page = chainEntries(after, texts)
  if (page.entries.some((entry) => entry.height > height)) throw brokenLog(`it has an entry from after block ${height}`)
  if (texts.length > 0 && page.cursor.seq < head.seq) return { ...page, total: head.seq }
  checkHead(page.cursor, head)
  return { ...page, complete: { height, time, trust } }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0
}
