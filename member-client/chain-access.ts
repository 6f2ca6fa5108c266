import * as z from 'zod'
import type { Chain } from '../chain-client/chain.ts'
import type { Chains } from '../chain-client/chains.ts'
import { defaultMaxBlockAge } from '../chain-client/config/checkpoint.ts'
import type { HostSource } from '../chain-client/log/from-hosts.ts'
import { readLog } from '../chain-client/log/read-log.ts'
import { receiptOf } from '../chain-client/transactions/message-receipt.ts'
import type { SubmitMessage } from '../chain-client/transactions/submit.ts'
import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import type { Completeness, LogCursor, LogPage } from '../protocol/log.ts'
import type { Receipt, SignedMessage } from '../protocol/message.ts'
import type { FetchWeb } from '../protocol/resolution/did-web.ts'
import { Mirrors } from '../protocol/resolution/mirrors.ts'
import { Resolver } from '../protocol/resolution/resolver.ts'
import { type Clock, instantOf, type Seconds } from '../protocol/time.ts'
import type { Access } from './access.ts'
import {
  type Confirm,
  confirmWithAnotherHost,
  OutcomeUnknown,
  readLogFromHosts,
  submitToHosts,
} from './host-requests.ts'
import type { HostPool } from './hosts.ts'
import { type SentMessages, sentMessagesInMemory } from './sent-messages.ts'

export interface ChainAccessOptions {
  readonly hosts: HostPool
  readonly chains: Chains
  readonly fetchWeb: FetchWeb
  /** The member's own account. Where it gives one, messages go straight to the chain. */
  readonly ownAccount?: (chain: Chain) => Promise<SubmitMessage> | undefined
  /** Lets hosts' word stand in while no node answers, unless a checkpoint asks for proofs, and hears when it does. */
  readonly onFallback?: (cause: ForaError) => void
  /** Hears when all that can be read of a log is as of a block that is old. */
  readonly onOld?: (complete: Completeness, age: Seconds) => void
  readonly sent?: SentMessages
  readonly now?: Clock
}

export interface ChainAccess extends Access {
  readonly members: Resolver
}

/** Reads the contracts from nodes wherever it knows one, so that no host can lie about them. */
export function accessThroughChains(options: ChainAccessOptions): ChainAccess {
  const {
    hosts,
    chains,
    fetchWeb,
    ownAccount,
    onFallback,
    onOld,
    sent = sentMessagesInMemory(),
    now = Date.now,
  } = options
  let chainTime = 0

  /** Undefined where only hosts can tell. */
  const chainOf = (contract: Did): Chain | undefined => {
    const { chain } = parseContractDid(contract)
    return hosts.urls.length === 0 || chains.reaches(contract) ? chains.get(chain) : undefined
  }

  const fallsBack = (chain: Chain, error: unknown): boolean => {
    const isOutage = error instanceof ForaError && error.kind === 'unavailable'
    if (!isOutage || onFallback === undefined || hosts.urls.length === 0 || chain.config.checkpoint) return false
    onFallback(error)
    return true
  }

  const pagesOf = async (contract: Did, from: LogCursor): Promise<LogPage[]> => {
    const chain = chainOf(contract)
    try {
      const options = { hosts: hostSource(hosts) }
      if (chain !== undefined) return await collect(readLog(chain, parseContractDid(contract).contract, from, options))
    } catch (error) {
      if (!fallsBack(chain as Chain, error)) throw error
    }
    return collect(readLogFromHosts(hosts, contract, from))
  }

  const logs = new Mirrors(async function* (contract, from) {
    const pages = await pagesOf(contract, from)
    const complete = pages.at(-1)?.complete
    if (complete !== undefined && complete.trust !== 'trusted-host')
      chainTime = Math.max(chainTime, complete.time * 1000)
    const age = instantOf(now()) - (complete?.time ?? Number.POSITIVE_INFINITY)
    if (complete && age > (chainOf(contract)?.config.maxBlockAge ?? defaultMaxBlockAge)) onOld?.(complete, age)
    yield* pages
  })

  const askAnotherHost = confirmWithAnotherHost(hosts)
  const confirm: Confirm = async (contract, message, claimed, host) => {
    const chain = chainOf(contract)
    if (chain === undefined) return askAnotherHost(contract, message, claimed, host)
    try {
      return await confirmOn(chain, parseContractDid(contract).contract, message, claimed)
    } catch (error) {
      // The host has spoken, and no node contradicts it. With a checkpoint, the log that is read next is proved.
      if (!(error instanceof ForaError) || error.kind !== 'unavailable') throw error
      if (chain.config.nodes.length > 0) onFallback?.(error)
      return askAnotherHost(contract, message, claimed, host)
    }
  }

  /** Where no host says what became of a message, a node may, or a host that is asked again. */
  const submitThroughHosts = async (contract: Did, message: SignedMessage): Promise<Receipt> => {
    let unknown: OutcomeUnknown | undefined
    for (const pauseMs of askAgainMs) {
      await new Promise((resolve) => setTimeout(resolve, pauseMs))
      try {
        return await submitToHosts(hosts, contract, message, confirm)
      } catch (error) {
        if (error instanceof OutcomeUnknown) unknown = error
        if (unknown === undefined || !(error instanceof ForaError) || error.kind === 'refused') throw error
      }
      const chain = chainOf(contract)
      const receipt = chain && (await receiptOf(chain, parseContractDid(contract).contract, message).catch(() => {}))
      if (receipt !== undefined) return receipt
      // That host has waited long already.
      if (unknown.code === 'unconfirmed') break
    }
    throw unknown
  }

  return {
    hosts,
    logs,
    sent,
    members: new Resolver(logs, fetchWeb),
    // A clock that is behind the chain's would sign messages that have already expired.
    now: () => Math.max(now(), chainTime),
    async submit(contract, message) {
      const chain = chainOf(contract)
      const submit = chain && (await ownAccount?.(chain))
      if (submit === undefined) return submitThroughHosts(contract, message)
      let hashes: readonly string[] = []
      const onLanded = (landed: readonly string[]): void => {
        hashes = landed
      }
      const receipt = await submit(parseContractDid(contract).contract, message, { onLanded })
      return hashes.length === 1 ? { ...receipt, transaction: hashes[0] } : receipt
    },
  }
}

/** Each host's answer is only a claim, which the reader checks against the checkpoint. */
export function hostSource(hosts: HostPool): HostSource {
  return { urls: hosts.urls, get: (host, path) => hosts.json(host, path, z.unknown()) }
}

const askAgainMs: readonly number[] = [0, 500, 2000]
const confirmations = 20

/** The host's node may be a few blocks ahead of ours. */
async function confirmOn(
  chain: Chain,
  contract: string,
  message: SignedMessage,
  claimed: Receipt,
): Promise<Receipt | undefined> {
  for (let attempt = 1; ; attempt++) {
    const { height } = await chain.latest()
    const receipt = await receiptOf(chain, contract, message)
    if (receipt !== undefined || height > claimed.height || attempt === confirmations) return receipt
    await new Promise((resolve) => setTimeout(resolve, 250))
  }
}

async function collect(pages: AsyncIterable<LogPage>): Promise<LogPage[]> {
  const all: LogPage[] = []
  for await (const page of pages) all.push(page)
  return all
}
