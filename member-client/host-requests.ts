// What hosts tell of the chain. It rests on their word; a client that knows a node asks the node.
import * as z from 'zod'
import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { memberStateSchema, stateOfDocument } from '../protocol/identity/member-state.ts'
import { limits } from '../protocol/limits.ts'
import { acceptPage, type LogCursor, type LogPage, logAnswerSchema } from '../protocol/log.ts'
import { type Receipt, receiptSchema, type SignedMessage } from '../protocol/message.ts'
import { keyDocument } from '../protocol/resolution/did-key.ts'
import type { Members } from '../protocol/resolution/resolver.ts'
import type { HostPool } from './hosts.ts'

export async function* readLogFromHosts(hosts: HostPool, contract: Did, from: LogCursor): AsyncGenerator<LogPage> {
  parseContractDid(contract)
  yield* await hosts.use(async (host) => {
    const pages: LogPage[] = []
    for (let cursor = from; ; ) {
      const answer = await hosts.json(host, `/api/v1/contracts/${contract}/log?after=${cursor.seq}`, logAnswerSchema)
      if (answer.head.seq < cursor.seq)
        throw new ForaError('unavailable', 'host_behind', `${host} is behind the chain.`)
      const page = acceptPage(cursor, answer, 'trusted-host')
      pages.push(page)
      if (page.complete !== undefined) return pages
      cursor = page.cursor
    }
  })
}

/** The receipt that the chain holds for a message, if any. */
export type Confirm = (
  contract: Did,
  message: SignedMessage,
  claimed: Receipt,
  host: string,
) => Promise<Receipt | undefined>

/** A host may have sent the message although it did not say so. */
export class OutcomeUnknown extends ForaError {
  constructor({ code, message }: ForaError) {
    super('unavailable', code, `${message} It may have taken effect. Asking again is safe: it counts only once.`)
  }
}

/** Whether a host may have acted on a request that failed in this way. */
function leavesOpen({ code, cause }: ForaError): boolean {
  const reason = ((cause as Error | undefined)?.cause as { code?: string } | undefined)?.code
  if (code === 'host_unreachable') return reason !== 'ECONNREFUSED' && reason !== 'ENOTFOUND'
  return ['unconfirmed', 'http_error', 'internal', 'malformed_answer', 'closed'].includes(code)
}

function postMessage(
  hosts: HostPool,
  host: string,
  contract: Did,
  message: SignedMessage,
  timeoutMs: number,
): Promise<Receipt> {
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(message),
    timeoutMs,
  }
  return hosts.json(host, `/api/v1/contracts/${contract}/messages`, receiptSchema, request)
}

/** For want of a node, gives the message to another host too. That one confirms it, or sends it if the first did not. */
export function confirmWithAnotherHost(hosts: HostPool): Confirm {
  return async (contract, message, claimed, first) => {
    for (const other of hosts.urls.filter((url) => url !== first).slice(0, 2)) {
      const receipt = await postMessage(hosts, other, contract, message, limits.confirmationMs.value).catch(() => {})
      if (receipt === undefined) continue
      if (receipt.height === claimed.height) return { ...receipt, onWordOf: [first, other] }
      const cause = `It claimed to have sent the message at height ${claimed.height}, and ${other} shows that it had not.`
      hosts.blame(first, new ForaError('untrustworthy', 'not_submitted', cause))
      return { transaction: undefined, proposal: undefined, ...receipt, onWordOf: [other] }
    }
    return { ...claimed, onWordOf: [first] }
  }
}

/** Sending a message to a second host is safe: the contract takes it once. */
export async function submitToHosts(
  hosts: HostPool,
  contract: Did,
  message: SignedMessage,
  confirm?: Confirm,
): Promise<Receipt> {
  let open: ForaError | undefined
  const submit = async (host: string): Promise<Receipt> => {
    // Longer than the host's own wait, so that its account of the transaction is heard.
    const claimed = await postMessage(hosts, host, contract, message, 2 * limits.confirmationMs.value).catch(
      (error: unknown) => {
        if (error instanceof ForaError && leavesOpen(error) && open?.code !== 'unconfirmed') open = error
        throw error
      },
    )
    const receipt = confirm === undefined ? claimed : await confirm(contract, message, claimed, host)
    if (receipt !== undefined) return { ...claimed, ...receipt }
    throw new ForaError('untrustworthy', 'not_submitted', `${host} claims to have sent a message that the chain lacks.`)
  }
  try {
    return await hosts.use(submit)
  } catch (error) {
    // Only the contract's refusal settles it. That another host will not pay says nothing of the first.
    throw open === undefined || !(error instanceof ForaError) || error.kind === 'refused'
      ? error
      : new OutcomeUnknown(open)
  }
}

export function membersFromHosts(hosts: HostPool): Members {
  return {
    async member(did) {
      if (did.startsWith('did:key:')) return stateOfDocument({ ...keyDocument(did) })
      return hosts.use((host) => hosts.json(host, `/api/v1/members/${encodeURIComponent(did)}`, memberStateSchema))
    },
    signedFor: (registry, key) =>
      hosts.use((host) => hosts.json(host, `/api/v1/registries/${registry}/keys/${key}`, z.array(z.string()))),
  }
}
