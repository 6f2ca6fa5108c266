import type { Any } from 'cosmjs-types/google/protobuf/any'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Chain } from '../chain.ts'
import type { Answered } from '../nodes/node.ts'
import { isNodeFault } from '../nodes/node-pool.ts'
import { type Account, type AccountState, accountQuery } from './account.ts'
import { type FeePolicy, feeFor } from './fees.ts'
import { FeeTooLow, SequenceMismatch } from './refusals.ts'
import { broadcast, nameTransaction, transactionHash } from './transactions.ts'

/** A transaction's sequence is spent. Whether it succeeded, an index or the state tells. */
export interface Landed {
  readonly hashes: readonly string[]
  /** The first block at which that was seen. */
  readonly height: number
}

export interface Draft {
  readonly messages: Any[]
  readonly gas: number
}

export interface LandingParts {
  readonly chain: Chain
  readonly account: Account
  readonly fees: FeePolicy
  /** Called for each sequence that is tried, since what took the one before may have changed the state. */
  draft(sequence: bigint): Promise<Draft>
  /** Hears a hash before any node does. */
  onSigned(hash: string): void
}

interface Signed {
  readonly bytes: Uint8Array
  readonly hash: string
  readonly height: number
}

const offerAgainMs = 2000
/** A node refuses bytes that it has dropped as known. After so many blocks it gets the same with another expiry. */
const signAgainBlocks = 3
/** Refusals that say nothing of the transaction, and may be over in a moment. */
const passing: readonly string[] = ['mempool_full', 'transaction_expired', 'node_busy']

/**
 * Takes one transaction into a block. It watches the account's sequence, since indexes and events get lost. All that
 * it signs while one may still land has the same sequence, so that only one can.
 */
export class Landing {
  readonly #parts: LandingParts
  /** What some node may hold. */
  #live: Signed[] = []
  #draft: (Draft & AccountState) | undefined
  #next: Signed | undefined
  #offerAt = 0
  #trouble: ForaError | undefined

  constructor(parts: LandingParts) {
    this.#parts = parts
  }

  /** Any error but `unconfirmed` means that nothing has landed, or will. */
  async run(): Promise<Landed> {
    const { chain, account } = this.#parts
    const deadline = performance.now() + limits.confirmationMs.value
    try {
      for (let pauseMs = 25; performance.now() < deadline; pauseMs = Math.min(pauseMs * 1.2, 1000)) {
        const seen = await chain.ask(accountQuery(account.address)).catch((error: unknown) => this.#bear(error))
        if (seen !== undefined && this.#live.length > 0 && seen.answer.sequence > (this.#draft?.sequence ?? 0n)) {
          return { hashes: this.#live.map(({ hash }) => hash), height: seen.height }
        }
        if (seen !== undefined && performance.now() >= this.#offerAt) await this.#offer(seen)
        if (performance.now() + chain.nodes.restMs > deadline) break
        await chain.nodes.pause(Math.max(pauseMs, chain.nodes.restMs))
      }
    } catch (error) {
      if (this.#live.length === 0 || !(error instanceof ForaError)) throw error
      this.#trouble = error
    }
    throw this.#live.length === 0 && this.#trouble ? this.#trouble : this.#unconfirmed()
  }

  /** Once something may land, no trouble ends the wait. Before, only a node's passing one does not. */
  #bear(error: unknown): undefined {
    if (!(error instanceof ForaError) || error.code === 'closed') throw error
    const mayPass = passing.includes(error.code) || error instanceof SequenceMismatch
    if (this.#live.length === 0 && !mayPass && !(isNodeFault(error) && this.#draft && error.code === 'node_failed')) {
      throw error
    }
    this.#trouble = error
  }

  async #offer({ answer: state, height }: Answered<AccountState>): Promise<void> {
    const { chain, account, fees } = this.#parts
    this.#live = this.#live.filter((signed) => height < signed.height + limits.transactionBlocks.value)
    // A node that has not seen the last transaction yet must not set this one back.
    if (this.#draft !== undefined && state.sequence < this.#draft.sequence) return
    if (this.#draft?.sequence !== state.sequence) {
      this.#draft = { ...(await this.#parts.draft(state.sequence)), ...state }
      this.#next = undefined
    }
    const signed = this.#next ?? (await this.#sign(this.#draft, height))
    const { mayLand, wasKnown, refusal } = await broadcast(chain, account.address, signed.bytes)
    if (mayLand && !this.#live.includes(signed)) this.#live.push(signed)
    const isSpoilt = refusal?.code === 'transaction_expired' || (wasKnown && height >= signed.height + signAgainBlocks)
    this.#next = isSpoilt ? undefined : signed
    // While the sequence is another's, it is soon free. A node that is full or failing gets more time.
    const isTurn = this.#live.length === 0 && refusal instanceof SequenceMismatch
    this.#offerAt = performance.now() + (isTurn ? offerAgainMs / 4 : offerAgainMs)
    this.#trouble = undefined
    if (!(refusal instanceof FeeTooLow)) return refusal && this.#bear(refusal)
    try {
      this.#trouble = refusal
      fees.raise(this.#draft.gas, refusal.required)
      this.#next = undefined
      this.#offerAt = 0
    } catch (error) {
      this.#bear(error)
    }
  }

  async #sign(draft: Draft & AccountState, height: number): Promise<Signed> {
    const { account, fees, onSigned } = this.#parts
    const { messages, gas } = draft
    const timeoutHeight = height + limits.transactionBlocks.value
    const bytes = await account.sign({ messages, gas, fee: feeFor(gas, fees.price), timeoutHeight }, draft)
    const hash = transactionHash(bytes)
    onSigned(hash)
    return { bytes, hash, height }
  }

  #unconfirmed(): ForaError {
    const name = nameTransaction(this.#live.map(({ hash }) => hash))
    const last = (this.#live.at(-1)?.height ?? 0) + limits.transactionBlocks.value
    const cause = this.#trouble === undefined || this.#trouble instanceof SequenceMismatch ? '' : this.#trouble.message
    const message = `It was sent as ${name}, which has not been seen in a block. It can still land, up to block ${last}. ${cause}`
    return new ForaError('unavailable', 'unconfirmed', message.trimEnd(), { cause: this.#trouble })
  }
}

/** Reads what a transaction did. It has landed by now, so no passing trouble with nodes may be taken for its failure. */
export async function readEffect<T>(chain: Chain, { hashes, height }: Landed, read: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + limits.confirmationMs.value / 2
  try {
    for (let pauseMs = 100; ; pauseMs = Math.min(pauseMs * 2, 2000)) {
      try {
        // Another node may answer by now, and one that is behind would say that nothing has happened.
        if ((await chain.latest()).height >= height) return await read()
        throw new ForaError('unavailable', 'node_behind', `No node shows block ${height} any more.`)
      } catch (error) {
        if (!isNodeFault(error) || performance.now() + chain.nodes.restMs > deadline) throw error
      }
      await chain.nodes.pause(Math.max(pauseMs, chain.nodes.restMs))
    }
  } catch (error) {
    if (!(error instanceof ForaError) || (error.kind !== 'unavailable' && error.kind !== 'untrustworthy')) throw error
    const message = `It was sent as ${nameTransaction(hashes)}, and was over by block ${height}, but what it did cannot be read.`
    throw new ForaError('unavailable', 'unconfirmed', `${message} ${error.message}`, { cause: error })
  }
}
