import type { RelayedKeys } from '../../contracts-abi/community.ts'
import type { ExecuteMsg, MemberKeys } from '../../contracts-abi/identity.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { limits } from '../../protocol/limits.ts'
import type { Chain } from '../chain.ts'
import type { Chains } from '../chains.ts'
import { farEndOf } from './channels.ts'

/** The way by which a registry's voting keys reach a community on another chain. Its answers rest on nodes' word. */
export class KeyRoute {
  readonly registry: { readonly did: Did; readonly chain: Chain; readonly contract: string }
  readonly #community: { readonly chain: Chain; readonly contract: string; readonly channel: string }

  /** The channel's id is the one on the community's chain. */
  constructor(chains: Chains, community: Did, { registry, channel }: { registry: Did; channel: string }) {
    const [from, to] = [parseContractDid(registry), parseContractDid(community)]
    this.registry = { did: registry, chain: chains.get(from.chain), contract: from.contract }
    this.#community = { chain: chains.get(to.chain), contract: to.contract, channel }
  }

  carries(member: Did): boolean {
    return isInRegistry(member, this.registry.did)
  }

  /** What the registry holds now, in the order of the members. */
  async current(members: readonly Did[]): Promise<string[][]> {
    const { chain, contract } = this.registry
    const answer = await inBatches(members, (some) =>
      chain.query<MemberKeys[]>(contract, { voting_keys: { ids: this.#idsOf(some) } }),
    )
    return answer.map(({ keys }) => keys)
  }

  arrived(members: readonly Did[]): Promise<(RelayedKeys | null)[]> {
    return relayedKeys(this.#community.chain, this.#community.contract, members)
  }

  /** The messages to the registry that send the members' keys, a packet each. */
  async dispatches(members: readonly Did[]): Promise<ExecuteMsg[]> {
    const { channel } = await farEndOf(this.#community)
    return inBatches(members, async (some) => [{ send_keys: { channel, ids: this.#idsOf(some) } }])
  }

  #idsOf(members: readonly Did[]): string[] {
    return members.map((did) => did.slice(this.registry.did.length + 1))
  }
}

export function isInRegistry(member: Did, registry: Did): boolean {
  return member.startsWith(`${registry}:`)
}

/** What a community last received for each member, however old. */
export function relayedKeys(chain: Chain, contract: string, members: readonly Did[]): Promise<(RelayedKeys | null)[]> {
  return inBatches(members, (some) =>
    chain.query<(RelayedKeys | null)[]>(contract, { relayed_keys: { members: some } }),
  )
}

async function inBatches<T>(members: readonly Did[], ask: (some: Did[]) => Promise<T[]>): Promise<T[]> {
  const size = limits.packetMembers.value
  const answers: T[] = []
  for (let start = 0; start < members.length; start += size)
    answers.push(...(await ask(members.slice(start, start + size))))
  return answers
}
