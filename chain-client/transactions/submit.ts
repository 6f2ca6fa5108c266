import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Receipt, readPayload, type SignedMessage } from '../../protocol/message.ts'
import { readEffect } from './landing.ts'
import { receiptOf, unexpected } from './message-receipt.ts'
import { isTooMuch } from './refusals.ts'
import type { Sender } from './sender.ts'
import { nameTransaction } from './transactions.ts'

const refusalSchema = z.object({ code: z.string(), reason: z.string() })
const outcomesSchema = z.array(z.object({ refused: refusalSchema.optional() }))

type Refusal = z.output<typeof refusalSchema>

export interface SubmitOptions {
  /** Hears the gas that a message would take alone, once it is known to be acceptable. Throw to keep it from being sent. */
  approve?(gas: number): unknown
  /** Hears the hash of each transaction that carries the message, before any node does. */
  onSigned?(hash: string): void
  /** Hears which of those may be in a block. The others were turned away. */
  onLanded?(hashes: readonly string[]): void
}

interface Pending extends Pick<SubmitOptions, 'onSigned' | 'onLanded'> {
  readonly message: SignedMessage
  sends: number
  resolve(receipt: Receipt): void
  reject(error: unknown): void
}

/** A transaction that lands without its effect has met a state other than its simulation's, and seldom does so twice. */
const maxSends = 3

/** The messages on their way from one account to one contract. */
class Submissions {
  readonly #sender: Sender
  readonly #contract: string
  readonly #underWay: Map<string, Promise<Receipt>> = new Map()
  readonly #waiting: Pending[] = []
  #sending = false

  constructor(sender: Sender, contract: string) {
    this.#sender = sender
    this.#contract = contract
  }

  submit(message: SignedMessage, options: SubmitOptions): Promise<Receipt> {
    const key = JSON.stringify([message.payload, message.key, message.signature, message.wallet])
    const receipt = this.#underWay.get(key) ?? this.#admit(message, options).finally(() => this.#underWay.delete(key))
    this.#underWay.set(key, receipt)
    return receipt
  }

  async #admit(message: SignedMessage, { approve, ...listeners }: SubmitOptions): Promise<Receipt> {
    const { gas, refusals } = await this.#simulate([message])
    if (refusals[0] !== undefined) return this.#answerRefusal(message, refusals[0])
    await approve?.(gas)
    return new Promise((resolve, reject) => {
      this.#waiting.push({ ...listeners, message, sends: 0, resolve, reject })
      if (!this.#sending) void this.#drain()
    })
  }

  async #drain(): Promise<void> {
    this.#sending = true
    while (this.#waiting.length > 0) await this.#send(this.#takeBatch())
    this.#sending = false
  }

  #takeBatch(): Pending[] {
    let length = 0
    const over = this.#waiting.findIndex(({ message }, index) => {
      length += message.payload.length
      return index === limits.transactionMessages.value || (index > 0 && length > limits.transactionLength.value)
    })
    return this.#waiting.splice(0, over === -1 ? this.#waiting.length : over)
  }

  /** Settles each message of a batch, or puts it back in line. */
  async #send(batch: Pending[]): Promise<void> {
    try {
      const messages = batch.map(({ message }) => message)
      const { gas, refusals } = await this.#simulate(messages)
      if (gas > limits.transactionGas.value && batch.length > 1) return await this.#sendHalves(batch)
      const accepted = batch.filter((_, index) => refusals[index] === undefined)
      // What is left out cannot change the others' outcomes, and only lowers the gas.
      if (accepted.length > 0) await this.#land(accepted, gas)
      for (const [index, { message, resolve, reject }] of batch.entries()) {
        const refusal = refusals[index]
        if (refusal === undefined) continue
        // The message that holds its nonce may be in this very batch, and differs from it.
        const twin = refusal.code === 'replayed' && accepted.some((other) => sameNonce(other.message, message))
        if (twin) reject(refused(refusal))
        else this.#answerRefusal(message, refusal).then(resolve, reject)
      }
    } catch (error) {
      // One message can fail a whole transaction, by making the contract abort or run out of gas.
      if (isTooMuch(error) && batch.length > 1) return this.#sendHalves(batch)
      for (const { reject } of batch) reject(error)
    }
  }

  async #sendHalves(batch: Pending[]): Promise<void> {
    const half = Math.ceil(batch.length / 2)
    await this.#send(batch.slice(0, half))
    await this.#send(batch.slice(half))
  }

  async #land(batch: Pending[], gas: number): Promise<void> {
    const messages = batch.map(({ message }) => message)
    const landed = await this.#sender.land(this.#sender.execution(this.#contract, { submit: { messages } }), gas, {
      // A second try goes alone, in case that another contract's message sank the first.
      shared: batch.every(({ sends }) => sends === 0),
      onSigned(hash) {
        for (const { onSigned } of batch) onSigned?.(hash)
      },
    })
    for (const { onLanded } of batch) onLanded?.(landed.hashes)
    const read = (): Promise<(Receipt | undefined)[]> => Promise.all(messages.map((one) => this.#receiptOf(one)))
    const receipts = await readEffect(this.#sender.chain, landed, read)
    const again: Pending[] = []
    for (const [index, pending] of batch.entries()) {
      const receipt = receipts[index]
      if (receipt !== undefined) pending.resolve(receipt)
      else if (++pending.sends < maxSends) again.push(pending)
      else {
        const message = `The message keeps failing on the chain, last in ${nameTransaction(landed.hashes)}.`
        pending.reject(new ForaError('unavailable', 'not_applied', `${message} Send it again later.`))
      }
    }
    this.#waiting.unshift(...again)
  }

  async #simulate(messages: SignedMessage[]): Promise<{ gas: number; refusals: (Refusal | undefined)[] }> {
    const { gas, data } = await this.#sender.simulate(this.#contract, { submit: { messages } })
    const outcomes = outcomesSchema.length(messages.length).safeParse(data).data
    if (outcomes === undefined) throw unexpected(this.#contract)
    return { gas, refusals: outcomes.map((outcome) => outcome.refused) }
  }

  /** A replay is someone who missed the answer and asks again. */
  async #answerRefusal(message: SignedMessage, refusal: Refusal): Promise<Receipt> {
    const receipt = refusal.code === 'replayed' ? await this.#receiptOf(message) : undefined
    if (receipt === undefined) throw refused(refusal)
    return receipt
  }

  #receiptOf(message: SignedMessage): Promise<Receipt | undefined> {
    return receiptOf(this.#sender.chain, this.#contract, message)
  }
}

function refused({ code, reason }: Refusal): ForaError {
  return new ForaError('refused', code, reason)
}

function sameNonce(one: SignedMessage, other: SignedMessage): boolean {
  const [a, b] = [readPayload(one), readPayload(other)]
  return a.signer === b.signer && a.nonce === b.nonce
}

const submissions: WeakMap<Sender, Map<string, Submissions>> = new WeakMap()

/**
 * Pays for a member's message and waits until the contract has it. Concurrent calls share transactions. A message
 * that the contract would refuse is never sent, and one that it already has gives its receipt again.
 */
export function submitMessage(
  sender: Sender,
  contract: string,
  message: SignedMessage,
  options: SubmitOptions = {},
): Promise<Receipt> {
  const byContract = submissions.get(sender) ?? new Map<string, Submissions>()
  const line = byContract.get(contract) ?? new Submissions(sender, contract)
  submissions.set(sender, byContract.set(contract, line))
  return line.submit(message, options)
}

export type SubmitMessage = (contract: string, message: SignedMessage, options?: SubmitOptions) => Promise<Receipt>

/** For code that browsers load too, and that therefore must not import what builds transactions. */
export function submitterFor(sender: Sender): SubmitMessage {
  return (contract, message, options) => submitMessage(sender, contract, message, options)
}
