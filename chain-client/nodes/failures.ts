// What a node, or the proxy before it, answers in place of a result, and what to do about each.
// The words are those of CometBFT 0.37 to 1.0: rpc/core, rpc/jsonrpc/server and mempool.
import { ForaError, quoted } from '../../protocol/errors.ts'

/**
 * - `again`: a passing fault, so ask once more.
 * - `rest`: ask nothing of this node for a while.
 * - `wait`: it has not got that block yet, or one URL hides several nodes.
 * - `next`: it will not do better, so go to another.
 */
export type Reaction = 'again' | 'rest' | 'wait' | 'next'

export class NodeError extends ForaError {
  readonly reaction: Reaction
  /** Whether the call surely had no effect. */
  readonly isUnheard: boolean

  constructor(node: string, code: string, what: string, reaction: Reaction = 'next', isUnheard = false) {
    super('unavailable', code, `The node ${node} ${what}`)
    this.reaction = reaction
    this.isUnheard = isUnheard
  }
}

const reactionsToWords: readonly (readonly [RegExp, Reaction])[] = [
  [/must be less than or equal to the current blockchain height|could not find validator set for height/, 'wait'],
  [/rate.?limit|too many requests|request limit|quota/i, 'rest'],
  [/context (deadline exceeded|canceled)|confirmation not received|timed? ?out|\bEOF\b|connection reset/i, 'again'],
]

/** The node works, but has no answer to this call. */
export class RpcError extends NodeError {
  /** In the node's words. */
  readonly reason: string

  constructor(node: string, method: string, reason: string) {
    const reaction = reactionsToWords.find(([words]) => words.test(reason))?.[1]
    const isClosed = /method not (found|allowed)/i.test(reason)
    const advice = isClosed ? ' Its operator has closed that call: name another node.' : ''
    super(node, 'rpc_error', `could not answer \`${method}\`: ${quoted(reason)}.${advice}`, reaction, isClosed)
    this.reason = reason
  }
}

/** For an answer that is not JSON-RPC. */
export function httpFailure(node: string, status: number): NodeError {
  const answered = `answered with HTTP ${status}`
  if (status === 401 || status === 402 || status === 403) {
    const advice = "It wants a key, which goes into the node's address, or it does not serve this machine."
    return new NodeError(node, 'node_forbidden', `${answered}. ${advice}`, 'next', true)
  }
  if (status === 413) {
    return new NodeError(node, 'request_too_large', `${answered}: it takes no request of this size.`, 'next', true)
  }
  // A browser shows a redirect that it does not follow as the status 0.
  if (status === 0 || (status >= 300 && status < 400)) {
    const advice = 'Fora follows none, since an address may hold a secret. Name the address that it leads to.'
    return new NodeError(node, 'node_redirects', `answered with a redirect. ${advice}`, 'next', true)
  }
  if (status >= 500 || status === 408) return new NodeError(node, 'node_failed', `${answered}.`, 'again')
  const advice = "Is that a node's RPC address, and not its REST or gRPC one?"
  return new NodeError(node, 'node_failed', `${answered} and no JSON-RPC. ${advice}`, status < 300 ? 'again' : 'next')
}

/** RFC 9110, section 10.2.3: seconds, or a date by the clock of the answer's `Date`. */
export function retryAfterMs(header: (name: string) => string | undefined): number | undefined {
  const text = header('retry-after')?.trim() ?? ''
  const ms = /^\d+(\.\d+)?$/.test(text)
    ? Number(text) * 1000
    : Date.parse(text) - (Date.parse(header('date') ?? '') || Date.now())
  return ms > 0 ? ms : undefined
}
