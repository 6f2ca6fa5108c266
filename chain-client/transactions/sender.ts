import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx'
import { MsgExecuteContract, MsgExecuteContractResponse } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Chain } from '../chain.ts'
import { formatGasPrice } from '../config/gas-price.ts'
import { jsonBytes, parseJsonBytes } from '../nodes/wasm-queries.ts'
import { type Account, balanceQuery, openAccount } from './account.ts'
import { FeePolicy, feeFor } from './fees.ts'
import { type Landed, Landing } from './landing.ts'
import { isTooMuch, SequenceMismatch } from './refusals.ts'
import { lookUp, type Simulation, simulationQuery } from './transactions.ts'

/** If no index tells its block, `height` is the first at which it was seen to have landed. */
export interface Sent extends Landed {
  /** Whether an index showed that it succeeded. If not, it passed its simulation; the state tells the rest. */
  readonly indexed: boolean
}

export interface LandOptions {
  /** It may share a transaction, and so fail with another's message. For a caller that reads the effect from state. */
  readonly shared?: boolean
  /** Hears each hash before any node does. */
  onSigned?(hash: string): void
  /** Asked when another transaction has taken the sequence. Throw to send nothing after all. */
  recheck?(): Promise<void>
}

interface Queued extends LandOptions {
  readonly message: Any
  readonly gas: number | undefined
  resolve(landed: Landed): void
  reject(error: unknown): void
}

const simulationTries = 10
/** Enough for a few ballots: a token of which the account holds less is passed over. */
const usefulGas = 1_000_000

export function pack<T>(type: { typeUrl: string; encode(message: T): { finish(): Uint8Array } }, message: T): Any {
  return { typeUrl: type.typeUrl, value: type.encode(message).finish() }
}

/** Sends one account's transactions, one at a time, so that their sequences never collide. */
export class Sender {
  readonly chain: Chain
  readonly address: string
  readonly #account: Account
  readonly #fees: FeePolicy
  readonly #queue: Queued[] = []
  #sending = false
  #hasToken = false
  /** A guess for simulations, which the node corrects. */
  #sequence = 0n

  constructor(chain: Chain, account: Account) {
    this.chain = chain
    this.address = account.address
    this.#account = account
    this.#fees = new FeePolicy(chain.config)
  }

  /** What fees are paid in. Of several tokens, `balance` and sending choose one that the account holds. */
  get denom(): string {
    return this.#fees.price.denom
  }

  /** What is offered for gas at present. */
  get gasPrice(): string {
    return formatGasPrice(this.#fees.price)
  }

  async balance(address: string = this.address): Promise<bigint> {
    await this.#chooseToken()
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

  async transfer(to: string, amount: bigint): Promise<Sent> {
    await this.#chooseToken()
    const coins = [{ denom: this.denom, amount: `${amount}` }]
    return this.send(pack(MsgSend, { fromAddress: this.address, toAddress: to, amount: coins }))
  }

  execution(contract: string, message: unknown): Any {
    return pack(MsgExecuteContract, { sender: this.address, contract, msg: jsonBytes(message), funds: [] })
  }

  /** Simulates a message, sends it and waits for it. */
  async send(message: Any, options?: LandOptions): Promise<Sent> {
    const landed = await this.land(message, undefined, options)
    const found = await lookUp(this.chain, this.address, landed.hashes)
    return found ? { hashes: [found.hash], height: found.height, indexed: true } : { ...landed, indexed: false }
  }

  /**
   * Resolves once the transaction's sequence is spent, whether or not it succeeded. Without `gas`, simulates first.
   * Any error but `unconfirmed` means that nothing has landed, or will.
   */
  land(message: Any, gas?: number, options: LandOptions = {}): Promise<Landed> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ ...options, message, gas, resolve, reject })
      if (!this.#sending) void this.#drain()
    })
  }

  async #drain(): Promise<void> {
    this.#sending = true
    while (this.#queue.length > 0) {
      const batch = this.#takeBatch()
      try {
        const landed = await this.#land(batch)
        for (const { resolve } of batch) resolve(landed)
      } catch (error) {
        if (error instanceof ForaError && error.code === 'unfunded') this.#hasToken = false
        // Alone, each may fit into a block or a request.
        if (batch.length > 1 && isTooMuch(error))
          this.#queue.unshift(...batch.map((one) => ({ ...one, shared: false })))
        else for (const { reject } of batch) reject(error)
      }
    }
    this.#sending = false
  }

  /** An account lands one transaction in a block, so messages to many contracts go together where they may. */
  #takeBatch(): Queued[] {
    const batch = this.#queue.splice(0, 1)
    let [gas, bytes] = [batch[0]?.gas ?? 0, batch[0]?.message.value.length ?? 0]
    for (const other of batch[0]?.shared ? this.#queue.filter(({ shared }) => shared) : []) {
      gas += other.gas ?? Number.POSITIVE_INFINITY
      bytes += other.message.value.length
      if (gas > limits.transactionGas.value || bytes > limits.transactionLength.value) break
      batch.push(...this.#queue.splice(this.#queue.indexOf(other), 1))
    }
    return batch
  }

  async #land(batch: readonly Queued[]): Promise<Landed> {
    await this.chain.requireBlocks()
    await this.#chooseToken()
    let drafts = 0
    return new Landing({
      chain: this.chain,
      account: this.#account,
      fees: this.#fees,
      draft: async (sequence) => {
        this.#sequence = sequence
        let total = 0
        for (const { message, gas, recheck } of batch) {
          if (drafts > 0) await recheck?.()
          total += gas ?? (await this.#simulate(message)).gas
        }
        drafts++
        this.#sequence = sequence + 1n
        return { messages: batch.map(({ message }) => message), gas: total }
      },
      onSigned(hash) {
        for (const { onSigned } of batch) onSigned?.(hash)
      },
    }).run()
  }

  async #chooseToken(): Promise<void> {
    const { choices } = this.#fees
    if (this.#hasToken || choices.length === 1) return
    for (const price of choices) {
      const { answer: held } = await this.chain.ask(balanceQuery(this.address, price.denom))
      this.#hasToken = held > 0n && held >= BigInt(feeFor(usefulGas, price).amount)
      if (this.#hasToken) return this.#fees.choose(price)
    }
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
