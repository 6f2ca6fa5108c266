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
export type Confirm = (contract: Did, message: SignedMessage, claimed: Receipt) => Promise<Receipt | undefined>

/** Sending a message to a second host is safe: the contract takes it once. */
export function submitToHosts(
  hosts: HostPool,
  contract: Did,
  message: SignedMessage,
  confirm?: Confirm,
): Promise<Receipt> {
  return hosts.use(async (host) => {
    const claimed = await hosts.json(host, `/api/v1/contracts/${contract}/messages`, receiptSchema, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(message),
      timeoutMs: limits.confirmationMs.value,
    })
    const receipt = confirm === undefined ? claimed : await confirm(contract, message, claimed)
    if (receipt !== undefined) return receipt
    throw new ForaError('untrustworthy', 'not_submitted', `${host} claims to have sent a message that the chain lacks.`)
  })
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
