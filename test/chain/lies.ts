import { bytesToHex } from '@noble/hashes/utils.js'
import { bech32 } from '@scure/base'
import { hashEntry, type LogCursor, type LogEntry } from '../../protocol/log.ts'
import { editingPages, type Intercept } from '../support/chain/node-proxy.ts'
import type { Json } from '../support/loopback.ts'

// Ways for a proxy in front of a real node to lie. Each is consistent in itself, so that only a proof shows it up.

const hexOf = (address: string): string => bytesToHex(bech32.decodeToBytes(address).bytes)

/** Serves a log of its own making, with the head that belongs to it. */
export function servingLog(texts: readonly string[]): Intercept {
  const head: LogCursor = {
    seq: texts.length,
    hash: texts.reduce((hash, text) => hashEntry(hash, text), '0'.repeat(64)),
  }
  return editingPages((page, { after }) => ({ ...page, entries: texts.slice(after), head }))
}

/** Turns a yes into a no, and leaves the head alone. */
export const changingBallots: Intercept = editingPages((page) => ({
  ...page,
  entries: page.entries.map((text: string) => text.replace('"choice":"yes"', '"choice":"no"')),
}))

export function withInventedEntry(entries: readonly LogEntry[]): string[] {
  const { seq, height, time } = entries.at(-1) as LogEntry
  const change = { kind: 'rules_changed', rules: ['The operator decides.'] }
  return [...entries.map(({ text }) => text), JSON.stringify({ v: 1, seq: seq + 1, height, time, change })]
}

/** Rewrites the head's hash inside its Merkle proof, and in the value beside it. */
export function forgingProofOf({ hash }: LogCursor): Intercept {
  const forge = (base64: string): string =>
    Buffer.from(Buffer.from(base64, 'base64').toString('latin1').replace(hash, 'f'.repeat(64)), 'latin1').toString(
      'base64',
    )
  return async ({ params }, forward) => {
    const result = await forward()
    if (!params.prove) return result
    const { value, proofOps } = result.response
    const ops = proofOps.ops.map((op: Json) => ({ ...op, data: forge(op.data) }))
    return { response: { ...result.response, value: forge(value), proofOps: { ops } } }
  }
}

/** Answers with the true proofs of another contract. */
export function provingInstead(asked: string, other: string): Intercept {
  return (call, forward) => {
    const data = call.params.prove && call.params.data.replace(hexOf(asked), hexOf(other))
    return forward(data ? { ...call, params: { ...call.params, data } } : call)
  }
}

export function editingSignatures(edit: (signatures: Json[]) => Json[]): Intercept {
  return async ({ method }, forward) => {
    const result = await forward()
    if (method === 'commit') result.signed_header.commit.signatures = edit(result.signed_header.commit.signatures)
    return result
  }
}

export const absent: Json = {
  block_id_flag: 1,
  validator_address: '',
  timestamp: '0001-01-01T00:00:00Z',
  signature: null,
}

/** Passes a true, old header off as the latest. */
export function stuckAt(height: number): Intercept {
  return (call, forward) =>
    forward(call.method === 'commit' && !call.params.height ? { ...call, params: { height: `${height}` } } : call)
}
