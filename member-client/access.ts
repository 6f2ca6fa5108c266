import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { type MessageSigner, type Receipt, readPayload, type SignedMessage, signMessage } from '../protocol/message.ts'
import { Mirrors } from '../protocol/resolution/mirrors.ts'
import type { Members } from '../protocol/resolution/resolver.ts'
import { type Clock, instantOf } from '../protocol/time.ts'
import { membersFromHosts, OutcomeUnknown, readLogFromHosts, submitToHosts } from './host-requests.ts'
import type { HostPool } from './hosts.ts'
import { findSent, forgetOvertaken, type SentMessages, sentMessagesInMemory } from './sent-messages.ts'

/** A client's way to the contracts: through hosts, through nodes, or both. */
export interface Access {
  readonly hosts: HostPool
  readonly logs: Mirrors
  readonly members: Members
  readonly now: Clock
  readonly sent: SentMessages
  submit(contract: Did, message: SignedMessage): Promise<Receipt>
}

/** For a client that knows no node, such as a page. It checks signatures itself, and takes the chain on hosts' word. */
export function accessThroughHosts(
  hosts: HostPool,
  now: Clock = Date.now,
  sent: SentMessages = sentMessagesInMemory(),
): Access {
  return {
    hosts,
    logs: new Mirrors((contract, from) => readLogFromHosts(hosts, contract, from)),
    members: membersFromHosts(hosts),
    now,
    sent,
    submit: (contract, message) => submitToHosts(hosts, contract, message),
  }
}

/** The same request, made again while its fate is unknown, gives the message that was sent the first time. */
export async function signFor(
  access: Access,
  contract: Did,
  signer: Did,
  key: MessageSigner,
  action: unknown,
): Promise<SignedMessage> {
  const kept = findSent(access.sent, { contract, signer, key: key.publicKey, action }, instantOf(access.now()))
  if (kept !== undefined && (await mayHaveCounted(access, contract, kept))) return kept
  return signMessage({ to: parseContractDid(contract), signer, action, now: access.now() }, key)
}

/** A message that has expired can take no effect any more, so offering it only asks whether it has. */
async function mayHaveCounted(access: Access, contract: Did, message: SignedMessage): Promise<boolean> {
  if (readPayload(message).expires > instantOf(access.now())) return true
  try {
    await access.submit(contract, message)
    return true
  } catch (error) {
    if (!(error instanceof ForaError) || error.kind !== 'refused') throw error
    access.sent.remove(message)
    return false
  }
}

/** Resolves once the message has taken effect, and the client's own copy of the log, if it holds one, shows it. */
export async function deliver(access: Access, contract: Did, message: SignedMessage): Promise<Receipt> {
  access.sent.add(message)
  const receipt = await access.submit(contract, message).catch((error: unknown) => {
    if (error instanceof ForaError && error.kind === 'refused') access.sent.remove(message)
    const isOpen = error instanceof ForaError && error.code === 'unconfirmed' && !(error instanceof OutcomeUnknown)
    throw isOpen ? new OutcomeUnknown(error) : error
  })
  await readUpTo(access, contract, receipt)
  forgetOvertaken(access.sent, message)
  return receipt
}

const readAgainMs: readonly number[] = [250, 1000, 2000, 4000, 8000]

/** The message has taken effect by now, so no trouble in reading may be taken for its failure. */
async function readUpTo(access: Access, contract: Did, { height, proposal, transaction }: Receipt): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      return await access.logs.refresh(contract, height)
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      const mayPass = error.kind === 'unavailable' && !['closed', 'catching_up'].includes(error.code)
      if (mayPass && tries < readAgainMs.length) {
        await new Promise((resolve) => setTimeout(resolve, readAgainMs[tries]))
        continue
      }
      const which = `${proposal === undefined ? '' : `, for proposal ${proposal}`}${transaction ? `, in transaction ${transaction}` : ''}`
      const message = `It was accepted at height ${height}${which}, but the log cannot be read that far. ${error.message}`
      throw new ForaError(error.kind, error.kind === 'unavailable' ? 'accepted_unread' : error.code, message)
    }
  }
}
