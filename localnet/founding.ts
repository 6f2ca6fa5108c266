import { connectChains } from '../chain-client/chains.ts'
import { deployContracts, foundCommunity, type Release } from '../chain-client/deployment/deploy.ts'
import { openSender, type Sender } from '../chain-client/transactions/sender.ts'
import { submitterFor } from '../chain-client/transactions/submit.ts'
import type { Choice, Founder, InstantiateMsg, ProposalAction } from '../contracts-abi/community.ts'
import { accessThroughChains, type ChainAccess } from '../member-client/chain-access.ts'
import { CommunityClient } from '../member-client/community.ts'
import type { Secrets } from '../member-client/home/identities.ts'
import { HostPool } from '../member-client/hosts.ts'
import { deviceKeys, generateSecrets, type Identity, identityOf, openDevice } from '../member-client/identity.ts'
import { createIdentity } from '../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../member-client/recovery.ts'
import { type Did, formatForaDid, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import type { LocalChain } from './local-chain.ts'

/** A member of a local community, with all their secrets. */
export interface LocalMember extends Identity {
  readonly handle: string
  readonly secrets: Secrets & { readonly phrase: string }
}

export interface Draft {
  readonly title: string
  readonly text?: string
  readonly actions?: ProposalAction[]
}

export type Charter = Omit<InstantiateMsg, 'founders' | 'registry'>

/** Sets communities up on a local chain, paying from its first account. */
export class Founding {
  readonly access: ChainAccess
  readonly sender: Sender
  readonly registry: Did
  readonly close: () => void
  readonly #release: Release | undefined

  private constructor(access: ChainAccess, sender: Sender, registry: Did, close: () => void, release?: Release) {
    this.access = access
    this.sender = sender
    this.registry = registry
    this.close = close
    this.#release = release
  }

  static async on({ config, mnemonics }: LocalChain, release?: Release): Promise<Founding> {
    const chains = connectChains([config])
    const sender = await openSender(chains.get(config.id), mnemonics[0] as string)
    const { registry: contract } = await deployContracts(sender, release)
    const access = accessThroughChains({
      hosts: new HostPool([]),
      chains,
      ownAccount: async () => submitterFor(sender),
      fetchWeb: () =>
        Promise.reject(new ForaError('unsupported', 'unknown_method', 'A local founding reads no did:web.')),
    })
    return new Founding(access, sender, formatForaDid({ chain: config.id, contract }), () => chains.close(), release)
  }

  async createMember(handle: string): Promise<LocalMember> {
    const secrets = { device: generateSecrets(), phrase: generatePhrase() }
    const device = await openDevice(secrets.device)
    const recovery = recoveryKey(secrets.phrase)
    const { did } = await createIdentity(this.access, this.registry, recovery, deviceKeys('computer', device))
    return { ...identityOf(did, device), handle, secrets }
  }

  /** Founds a community, and has each founder consent. */
  async found(
    charter: Charter,
    founders: readonly (readonly [LocalMember, Partial<Founder>])[],
  ): Promise<CommunityClient> {
    const message = {
      ...charter,
      registry: parseContractDid(this.registry).contract,
      founders: founders.map(([{ did, handle }, terms]) => ({ did, handle, power: 1, ...terms })),
    }
    const { did } = await foundCommunity(this.sender, message, undefined, this.#release)
    const community = await CommunityClient.open(this.access, did)
    await Promise.all(founders.map(([member]) => community.send(member, { join: { handle: member.handle } })))
    return community
  }
}

/** Opens a proposal and casts the ballots in order, until it is decided. Returns its number. */
export async function holdVote(
  community: CommunityClient,
  proposer: Identity,
  draft: Draft,
  ballots: readonly (readonly [Identity, Choice])[],
): Promise<number> {
  const proposal = (await community.send(proposer, { propose: draft })).proposal as number
  for (const [member, choice] of ballots) {
    if (community.view().proposal(proposal)?.decision !== undefined) break
    await community.send(member, { vote: { proposal, choice } })
  }
  return proposal
}
