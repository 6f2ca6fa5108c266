import { Counter, Gauge } from 'prom-client'
import { feeFor } from '../../chain-client/transactions/fees.ts'
import { openSender, type Sender } from '../../chain-client/transactions/sender.ts'
import { submitMessage } from '../../chain-client/transactions/submit.ts'
import { nameTransaction } from '../../chain-client/transactions/transactions.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Receipt, readPayload, type SignedMessage } from '../../protocol/message.ts'
import { isSoloChain } from '../../protocol/solo-chain.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import { hostMnemonic } from './account.ts'
import { createAllowance } from './allowances.ts'
import { createInvitees } from './invitees.ts'
import { SentMessages } from './sent-messages.ts'

/** Pays for gas from the host's account. */
export interface Payer extends Job {
  /** Sends a member's message within the budgets, and waits until this host has read its effect. */
  submit(contract: Did, message: SignedMessage, caller: string): Promise<Receipt & { readonly transaction?: string }>
  sender(chain: string): Promise<Sender>
  /** Not on a chain without a node, nor on another operator's solo chain, which it only mirrors. */
  paysOn(chain: string): boolean
  /** One for each chain on which the account is running low. */
  warnings(): string[]
}

/** A balance that the host has not drawn on seldom changes. */
const idleMinutesBetweenChecks = 10

/** An account is low once it could not pay for one member's whole day, several times over. */
export function lowBalance(gasPerMember: number, gasPrice: string): bigint {
  return BigInt(feeFor(gasPerMember * 5, gasPrice).amount)
}

export function createPayer(context: HostContext): Payer {
  const { config, db, chains, watcher, log, now, metrics } = context
  const invitees = createInvitees(context)
  const allow = createAllowance(context, invitees)
  const sent = new SentMessages(context)
  const limitCaller = createRateLimit(limits.messagesPerCaller, minute, now)
  const registers = [metrics]
  const gasPaid = new Counter({
    name: 'fora_gas_paid_total',
    help: "Gas booked for members' messages that took effect",
    registers,
  })
  const balances = new Gauge({
    name: 'fora_account_balance',
    help: 'What is left for gas',
    labelNames: ['chain'],
    registers,
  })
  const senders = new Map<string, Promise<Sender>>()
  const warnings = new Map<string, string>()
  let mnemonic: Promise<string> | undefined
  let hasSpent = false
  let idleMinutes = 0

  const isMirrored = (chain: string): boolean => isSoloChain(chain) && chain !== context.soloChain
  const paysOn = (chain: string): boolean => chains.get(chain).config.nodes.length > 0 && !isMirrored(chain)

  const sender = async (chain: string): Promise<Sender> => {
    const connection = chains.get(chain)
    if (isMirrored(chain)) {
      throw new ForaError(
        'unavailable',
        'mirror',
        'This host only holds a copy of the record. Use the host that keeps it.',
      )
    }
    mnemonic ??= hostMnemonic(config, db)
    const opened = senders.get(chain) ?? mnemonic.then((words) => openSender(connection, words))
    senders.set(chain, opened)
    return opened
  }

  const checkBalance = async (chain: string): Promise<void> => {
    const account = await sender(chain)
    const balance = await account.balance()
    balances.set({ chain }, Number(balance))
    if (balance >= lowBalance(config.gasPerMember, account.gasPrice)) return void warnings.delete(chain)
    const warning = `The host's account on ${chain} is running low, with ${balance}${account.denom}. Send tokens to ${account.address}.`
    if (!warnings.has(chain)) log.warn({ chain, address: account.address }, warning)
    warnings.set(chain, warning)
  }
  const loop = new Loop({
    name: 'balance',
    log,
    everyMs: minute * 1000,
    async run() {
      if (!hasSpent && warnings.size === 0 && idleMinutes++ % idleMinutesBetweenChecks > 0) return
      hasSpent = true
      await Promise.all(
        chains.all
          .map(({ config }) => config.id)
          .filter(paysOn)
          .map(checkBalance),
      )
      hasSpent = false
    },
  })

  return {
    async submit(did, message, caller) {
      limitCaller(caller)
      const { chain, contract } = parseContractDid(did)
      const payload = readPayload(message)
      const earlier = sent.hashesOf(message)
      const signed: string[] = []
      let booked: { gas: number; refund(): void } | undefined
      const receipt = await submitMessage(await sender(chain), contract, message, {
        // Only now is the signature known to hold, so nobody can spend another's budget.
        approve(gas) {
          booked = { gas, refund: allow(did, payload, gas, caller) }
        },
        onSigned(hash) {
          sent.note(message, hash)
          signed.push(hash)
        },
        onLanded: (hashes) =>
          sent.forget(
            message,
            signed.splice(0).filter((hash) => !hashes.includes(hash)),
          ),
      }).catch((error: unknown) => {
        if (!(error instanceof ForaError) || ['unconfirmed', 'not_applied'].includes(error.code)) throw error
        if (error.code === 'unfunded') {
          hasSpent = true
          loop.wake()
        }
        // Nothing was sent this time, so it cost nothing.
        if (error.kind !== 'refused') booked?.refund()
        sent.forget(message, signed)
        if (earlier.length === 0 || error.kind === 'refused') throw error
        const unknown = `It was sent before, as ${nameTransaction(earlier)}, and what came of that is not known.`
        throw new ForaError('unavailable', 'unconfirmed', `${unknown} ${error.message}`)
      })
      gasPaid.inc(booked?.gas ?? 0)
      hasSpent ||= booked !== undefined
      // The message has taken effect, whether or not this host can show that yet.
      await watcher.reached(did, receipt.height).catch((error: Error) => log.warn({ contract: did }, error.message))
      const [transaction, other] = sent.hashesOf(message)
      return other === undefined && transaction !== undefined ? { ...receipt, transaction } : receipt
    },
    routes: invitees.routes,
    sender,
    paysOn,
    warnings: () => [...warnings.values()],
    start: () => loop.start(),
    stop: () => loop.stop(),
  }
}
