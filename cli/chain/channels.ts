import type { Chains } from '../../chain-client/chains.ts'
import { currentIdOf } from '../../chain-client/config/config.ts'
import { checkClient, clientOf, farEndOf } from '../../chain-client/ibc/channels.ts'
import { isInRegistry, KeyRoute, relayedKeys } from '../../chain-client/ibc/keys.ts'
import type { Sent } from '../../chain-client/transactions/sender.ts'
import { nameTransaction } from '../../chain-client/transactions/transactions.ts'
import type { ProposalAction } from '../../contracts-abi/community.ts'
import { count, describeAction } from '../../protocol/community/describe-actions.ts'
import { findPerson } from '../../protocol/community/input.ts'
import { type Did, formatForaDid, parseContractDid } from '../../protocol/did.ts'
import { parseDuration } from '../../protocol/duration.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { formatDuration, formatInstant } from '../../protocol/time.ts'
import { openChains, openOwnAccount } from '../chains.ts'
import { type Governance, openGovernance } from '../governance/open.ts'
import { currentCommunity } from '../member.ts'
import type { Session } from '../session.ts'
import { indent, table } from '../terminal.ts'

export async function list(session: Session): Promise<void> {
  const view = (await openGovernance(session)).view()
  const { chain, contract } = parseContractDid(view.did)
  const channels = []
  for (const approval of view.channels()) {
    const remote = view
      .members()
      .filter(({ did, ended }) => ended === undefined && isInRegistry(did, approval.registry))
    const dids = remote.map(({ did }) => did)
    const arrived = await relayedKeys((await openChains(session)).get(chain), contract, dids)
    const members = remote.map(({ did, handle }, index) => {
      const relayed = arrived[index]
      return {
        did,
        handle,
        keys: relayed?.keys,
        validUntil: relayed ? relayed.knownAt + approval.maxKeyAge : undefined,
      }
    })
    channels.push({ ...approval, members })
  }
  const sections = channels.map(({ channel, registry, maxKeyAge, members }) => {
    const rows = members.map(({ handle, keys = [], validUntil }) => [
      handle,
      validUntil === undefined ? 'no keys yet' : `${count(keys.length, 'key')}, until ${formatInstant(validUntil)}`,
    ])
    return `${channel} from ${registry}; a key counts for ${formatDuration(maxKeyAge)}\n${indent(table(rows))}`.trim()
  })
  session.print(channels, sections.join('\n\n') || 'The members have approved no channel.')
}

export async function check(session: Session, channel: string): Promise<void> {
  const { text, ...found } = await trace(await openChains(session), currentCommunity(session), channel)
  session.print({ channel, ...found }, text)
}

export async function approve(session: Session, channel: string, flags: { maxKeyAge: string }): Promise<void> {
  const maxKeyAge = parseDuration(flags.maxKeyAge)
  const governance = await openGovernance(session)
  const { registry, text } = await trace(await openChains(session), governance.view().did, channel)
  session.tell(text)
  const advice = `Whoever is at its far end chooses the keys that vote. Check it yourself: fora channel check ${channel}`
  await putToVote(session, governance, `Approve ${channel}`, advice, {
    approve_channel: { registry, channel, maxKeyAge },
  })
}

export async function revoke(session: Session, channel: string): Promise<void> {
  const governance = await openGovernance(session)
  const approval = governance
    .view()
    .channels()
    .find((approved) => approved.channel === channel)
  if (approval === undefined) throw new ForaError('notFound', 'no_channel', `${quoted(channel)} is not approved.`)
  await putToVote(session, governance, `Revoke ${channel}`, '', { revoke_channel: { registry: approval.registry } })
}

export async function send(session: Session, names: readonly string[]): Promise<void> {
  const view = (await openGovernance(session)).view()
  const members = [...new Set(names.map((name) => findPerson(view, name)))]
  const local = members.find((did) => !view.channels().some(({ registry }) => isInRegistry(did, registry)))
  if (local !== undefined) {
    throw new ForaError('refused', 'no_channel', `No approved channel leads to the registry of ${view.nameOf(local)}.`)
  }
  const chains = await openChains(session)
  const sent: Sent[] = []
  for (const approval of view.channels()) {
    const carried = members.filter((did) => isInRegistry(did, approval.registry))
    if (carried.length === 0) continue
    const route = new KeyRoute(chains, view.did, approval)
    const sender = await openOwnAccount(session, route.registry.chain)
    for (const message of await route.dispatches(carried)) {
      sent.push(await sender.execute(route.registry.contract, message))
    }
  }
  const height = sent.at(-1)?.height
  const transactions = sent.map(({ hashes }) => nameTransaction(hashes)).join(', ')
  session.print(
    { height, members, transactions: sent.flatMap(({ hashes }) => hashes) },
    `Sent at height ${height} of their chain, as ${transactions}. The keys count once a relayer has carried them.`,
  )
}

async function trace(chains: Chains, community: Did, channel: string): Promise<{ registry: Did; text: string }> {
  const { chain: id, contract } = parseContractDid(community)
  const end = { chain: chains.get(id), contract, channel }
  const [far, client] = await Promise.all([farEndOf(end), clientOf(end)])
  const real = chains.all.find(({ config }) => currentIdOf(config) === client.chainId) ?? chains.get(client.chainId)
  const headers = await checkClient(end.chain, client, real)
  const registry = formatForaDid({ chain: real.config.id, contract: far.contract })
  const agreed = `Its client ${client.id} holds ${count(headers, 'header')}, all as your nodes of ${real.config.id} have them`
  const trusts = `and trusts each for ${formatDuration(client.trustingPeriod, 2)}`
  return { registry, text: `${channel} leads to ${registry}.\n${agreed}, ${trusts}.` }
}

async function putToVote(
  session: Session,
  governance: Governance,
  title: string,
  text: string,
  action: ProposalAction,
): Promise<void> {
  const { height, proposal } = await governance.send({ propose: { title, text, actions: [action] } })
  const opened = `Proposal ${proposal} opened at height ${height}: ${describeAction(action, governance.view())}.`
  session.print({ height, proposal }, `${opened}\nProposing is not voting: fora vote ${proposal} yes`)
}
