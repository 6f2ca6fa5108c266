// Why a chain turns a transaction away. The words are those of CometBFT's mempool, the SDK's ante handlers and
// x/feemarket. Codes would not do: a simulation has none of its own, and CometBFT 1.x wraps them in a text.
import { ForaError } from '../../protocol/errors.ts'
import type { Coin } from './fees.ts'

/** The transaction did not carry the account's next sequence. */
export class SequenceMismatch extends ForaError {
  readonly expected: bigint

  constructor(address: string, expected: bigint) {
    super('conflict', 'sequence_mismatch', `Another program keeps sending from ${address}. Give each its own account.`)
    this.expected = expected
  }
}

export class FeeTooLow extends ForaError {
  /** Any one of these would do. There are none if the node does not say. */
  readonly required: readonly Coin[]

  constructor(reason: string) {
    super('conflict', 'fee_too_low', `The node wants a higher fee: ${reason}.`)
    const [, named = ''] = /(?:required(?: fees)?:|\d\S* <) ([^;]*)/.exec(reason) ?? []
    const coins = named
      .split(/, minGasPrice|: insufficient/)[0]
      ?.matchAll(/(?<![\w./])(\d{1,40})([a-zA-Z][\w/:.-]*\w)/g)
    this.required = [...(coins ?? [])].map(([, amount = '', denom = '']) => ({ amount, denom }))
  }
}

/** For a host this is its own trouble, not the member's, who can try another. */
export function unfunded(address: string): ForaError {
  return new ForaError('unavailable', 'unfunded', `The account ${address} cannot pay for gas. Send it some tokens.`)
}

/** The node has these very bytes, or has had them. */
export const alreadyHeld: RegExp = /already exists in cache|already in mempool|already received from the same sender/

/** The SDK wraps a reason in the same words at each layer, and adds where in its source it arose. */
const noise: RegExp =
  /^rpc error: .*? desc = |^.*is invalid: code=\d+, data=\w*, log='|', codespace=.*|failed to execute message; message index: \d+: |: \w+ wasm contract failed.*| \[\S+\.go:\d+\].*| with gas (?:used|wanted).*/gis

type Refusal = (reason: string, address: string) => ForaError

const ofNode =
  (code: string, what: string): Refusal =>
  (reason) =>
    new ForaError('unavailable', code, `The node ${what}: ${reason}.`)

const ofChain =
  (code: string, what: string): Refusal =>
  (reason) =>
    new ForaError('refused', code, `${what}: ${reason}.`)

/** The first that matches counts. A contract's own words could match any, so its failure comes first. */
const refusals: readonly (readonly [RegExp, Refusal])[] = [
  [/failed to execute message|out of gas/, ofChain('transaction_failed', 'The chain refused the transaction')],
  [/insufficient fee|gas prices too low|no fee coin/i, (reason) => new FeeTooLow(reason)],
  [/insufficient funds|does not exist: unknown address/, (_, address) => unfunded(address)],
  [/mempool is full|still rechecking|lane \S+ is full|max tx capacity/, ofNode('mempool_full', 'has no room just now')],
  [/timeout height|tx timeout/, ofNode('transaction_expired', 'got the transaction too late')],
  [/closed while node is catching up/, ofNode('node_behind', 'takes no transactions while it syncs')],
  [/not allowed with `nop` mempool/, ofNode('no_mempool', 'takes no transactions')],
  [/tx too large|tx size is too big|body too large/i, ofNode('request_too_large', 'takes no transaction of this size')],
  [
    /greater than max gas|exceeds block max gas|invalid gas limit/,
    ofChain('too_much_gas', 'The transaction needs more gas than a block of this chain has'),
  ],
  [
    /signature verification failed|invalid pubkey|unrecognized public key type|invalid chain-id/,
    ofChain('wrong_account_type', "The chain does not take this account's signature; `fora chain check` says why"),
  ],
  [
    /tx parse error|unable to resolve type URL|no message handler|unrecognized \w+ message/,
    ofChain('no_cosmwasm', 'The chain cannot read the transaction; `fora chain check` says why'),
  ],
]

/** Undefined for words that no node is known to say. */
export function knownRefusal(address: string, log: string): ForaError | undefined {
  const expected = /^[^;]*account sequence mismatch, expected (\d+)/.exec(log)?.[1]
  if (expected !== undefined) return new SequenceMismatch(address, BigInt(expected))
  const reason = log
    .replace(noise, '')
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, 600)
    .replace(/\.$/, '')
  return refusals.find(([words]) => words.test(log))?.[1](reason, address)
}

export function refusalOf(address: string, log: string): ForaError {
  const message = `The node turned the transaction away: ${JSON.stringify(log.slice(0, 600))}.`
  return knownRefusal(address, log) ?? new ForaError('unavailable', 'transaction_rejected', message)
}

/** Whether a part of the transaction might be taken where the whole was not. */
export function isTooMuch(error: unknown): boolean {
  return error instanceof ForaError && (error.kind === 'refused' || error.code === 'request_too_large')
}
