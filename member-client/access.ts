import { type Did, parseContractDid } from '../protocol/did.ts'
import { type MessageSigner, type Receipt, type SignedMessage, signMessage } from '../protocol/message.ts'
import { Mirrors } from '../protocol/resolution/mirrors.ts'
import type { Members } from '../protocol/resolution/resolver.ts'
import type { Clock } from '../protocol/time.ts'
import { membersFromHosts, readLogFromHosts, submitToHosts } from './host-requests.ts'
import type { HostPool } from './hosts.ts'

/** A client's way to the contracts: through hosts, through nodes, or both. */
export interface Access {
  readonly hosts: HostPool
  readonly logs: Mirrors
  readonly members: Members
  readonly now: Clock
  submit(contract: Did, message: SignedMessage): Promise<Receipt>
}

/** For a client that knows no node, such as a page. It checks signatures itself, and takes the chain on hosts' word. */
export function accessThroughHosts(hosts: HostPool, now: Clock = Date.now): Access {
  return {
    hosts,
    logs: new Mirrors((contract, from) => readLogFromHosts(hosts, contract, from)),
    members: membersFromHosts(hosts),
    now,
    submit: (contract, message) => submitToHosts(hosts, contract, message),
  }
}

export function signFor(
  access: Access,
  contract: Did,
  signer: Did,
  key: MessageSigner,
  action: unknown,
): Promise<SignedMessage> {
  return signMessage({ to: parseContractDid(contract), signer, action, now: access.now() }, key)
}

/** Resolves once the message has taken effect, and the client's own copy of the log, if it holds one, shows it. */
export async function deliver(access: Access, contract: Did, message: SignedMessage): Promise<Receipt> {
  const receipt = await access.submit(contract, message)
  await access.logs.refresh(contract, receipt.height)
  return receipt
}
