import { setTimeout as sleep } from 'node:timers/promises'
import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx'
import { MsgExecuteContract, MsgExecuteContractResponse } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Chain } from '../chain.ts'
import { isNodeFault } from '../nodes/node-pool.ts'
import { jsonBytes, parseJsonBytes } from '../nodes/wasm-queries.ts'
import { type Account, accountQuery, balanceQuery, openAccount } from './account.ts'
import { feeFor } from './fees.ts'
import { broadcast, lookUp, SequenceMismatch, type Simulation, simulationQuery } from './transactions.ts'

export interface Sent {
  /** The block that holds the transaction. If no index tells, it is the first at which it was seen to have landed. */
  readonly height: number
  /** Whether an index showed that it succeeded. If not, it passed its simulation; the state tells the rest. */
  readonly indexed: boolean
}

const simulationTries = 10
const offerAgainMs = 2000

export function pack<T>(type: { typeUrl: string; encode(message: T): { finish(): Uint8Array } }, message: T): Any {
  return { typeUrl: type.typeUrl, value: type.encode(message).finish() }
}

/** Sends one account's transactions, one at a time, so that their sequences never collide. */
export class Sender {
  readonly chain: Chain
  readonly address: string
  /** What fees are paid in. */
  readonly denom: string
  readonly #account: Account
  #queue: Promise<unknown> = Promise.resolve()
  /** A guess for simulations, which the node corrects. */
  #sequence = 0n

  constructor(chain: Chain, account: Account) {
    this.chain = chain
    this.address = account.address
    this.denom = feeFor(0, chain.config.gasPrice).denom
    this.#account = account
  }

  async balance(address: string = this.address): Promise<bigint> {
    return (await this.chain.ask(balanceQuery(address, this.denom))).answer
  }

  /** What executing a contract would cost and answer. It costs nothing, and does not wait for the queue. */
  async simulate<T = unknown>(contract: string, message: unknown): Promise<{ gas: number; data: T | undefined }> {
    const { gas, response } = await this.#simulate(this.execution(contract, message))
    const { data } = MsgExecuteContractResponse.decode(response)
    return { gas, data: data.length === 0 ? undefined : parseJsonBytes<T>(data) }
  }

  execute(contract: string, message: unknown): Promise<Sent> {
    return this.send(this.execution(contract, message))
  }

  transfer(to: string, amount: bigint): Promise<Sent> {
    const coins = [{ denom: this.denom, amount: `${amount}` }]
    return this.send(pack(MsgSend, { fromAddress: this.address, toAddress: to, amount: coins }))
  }

  execution(contract: string, message: unknown): Any {
    return pack(MsgExecuteContract, { sender: this.address, contract, msg: jsonBytes(message), funds: [] })
  }

  /** Simulates a message, sends it and waits for it. */
  async send(message: Any): Promise<Sent> {
    const { transaction, height } = await this.land(message)
    const indexedAt = await lookUp(this.chain, this.address, transaction)
    return { height: indexedAt ?? height, indexed: indexedAt !== undefined }
  }

  /** Resolves once the transaction's sequence is spent, whether or not it succeeded. Without `gas`, simulates first. */
  land(message: Any, gas?: number): Promise<{ transaction: Uint8Array; height: number }> {
    const turn = this.#queue.then(async () => {
      const deadline = performance.now() + limits.confirmationMs.value
      for (let pauseMs = 20; ; pauseMs = Math.min(pauseMs * 2, 1000)) {
        try {
          return await this.#attempt(message, gas, deadline)
        } catch (error) {
          // Another program sends from this account, or a node lags. Ours was not taken, so signing anew is safe.
          if (!(error instanceof SequenceMismatch) || performance.now() > deadline) throw error
          await sleep(pauseMs)
        }
      }
    })
    this.#queue = turn.catch(() => {})
    return turn
  }

  async #attempt(message: Any, gas: number | undefined, deadline: number): ReturnType<Sender['land']> {
    const { answer: state } = await this.chain.ask(accountQuery(this.address))
    this.#sequence = state.sequence
    const transaction = await this.#account.sign([message], gas ?? (await this.#simulate(message)).gas, state)
    await broadcast(this.chain, this.address, transaction)
    this.#sequence = state.sequence + 1n
    return { transaction, height: await this.#awaitSpent(state.sequence, transaction, deadline) }
  }

  /** Watches the account's state: indexes and events get lost. The same bytes can land only once, so it resends them. */
  async #awaitSpent(sequence: bigint, transaction: Uint8Array, deadline: number): Promise<number> {
    let offeredAt = performance.now()
    for (let pauseMs = 25; performance.now() < deadline; pauseMs = Math.min(pauseMs * 1.15, 500)) {
      const seen = await this.chain.ask(accountQuery(this.address)).catch((error: unknown) => {
        if (!isNodeFault(error)) throw error
      })
      if (seen !== undefined && seen.answer.sequence > sequence) return seen.height
      if (performance.now() - offeredAt > offerAgainMs) {
        await broadcast(this.chain, this.address, transaction).catch(() => {})
        offeredAt = performance.now()
      }
      await sleep(pauseMs)
    }
    const message = 'The transaction was sent but has not been seen to land. It still may: look before repeating it.'
    throw new ForaError('unavailable', 'unconfirmed', message)
  }

  async #simulate(message: Any): Promise<Simulation> {
    for (let tries = 1; ; tries++) {
      try {
        const draft = this.#account.draft([message], this.#sequence)
        return (await this.chain.ask(simulationQuery(this.address, draft))).answer
      } catch (error) {
        if (!(error instanceof SequenceMismatch) || tries === simulationTries) throw error
        this.#sequence = error.expected
      }
    }
  }
}

/** Asks nothing of a node. Keep one for each account. */
export async function openSender(chain: Chain, mnemonic: string): Promise<Sender> {
  return new Sender(chain, await openAccount(chain.config, mnemonic))
}
