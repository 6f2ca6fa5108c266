import { sha256 } from '@noble/hashes/sha2.js'
import { type Chain, connectChain } from '../../../chain-client/chain.ts'
import { foundCommunity, type Release } from '../../../chain-client/deployment/deploy.ts'
import { readLog } from '../../../chain-client/log/read-log.ts'
import { openSender, type Sender } from '../../../chain-client/transactions/sender.ts'
import { submitMessage } from '../../../chain-client/transactions/submit.ts'
import type { InstantiateMsg } from '../../../contracts-abi/community.ts'
import type { LocalChain } from '../../../localnet/local-chain.ts'
import { type Signer, signerFromSecret } from '../../../protocol/keys.ts'
import type { LogCursor, LogEntry } from '../../../protocol/log.ts'
import { type SignedMessage, signMessage } from '../../../protocol/message.ts'

export interface Voter {
  readonly did: string
  readonly handle: string
  readonly key: Signer
}

export interface BareCommunity {
  readonly did: string
  readonly address: string
  readonly voters: Voter[]
  readonly chain: Chain
  readonly sender: Sender
  sign(voter: number, action: unknown, draft?: { nonce?: number; lifetime?: number }): Promise<SignedMessage>
  /** Submits a proposal and returns its number. */
  propose(title: string, actions?: unknown[]): Promise<number>
  /** A yes from each of the first voters. */
  ballots(proposal: number, count: number): Promise<SignedMessage[]>
}

/** The same on every run, with keys of both kinds. */
export function votersOf(count: number): Voter[] {
  return Array.from({ length: count }, (_, index) => {
    const key = signerFromSecret(index === 1 ? 'secp256k1' : 'ed25519', sha256(Buffer.from(`voter ${index}`)))
    return { did: `did:key:${key.publicKey}`, handle: `voter_${index}`, key }
  })
}

export function foundingOf(voters: Voter[]): InstantiateMsg {
  return {
    profile: { name: 'Gardeners', handle: 'gardeners', summary: '' },
    parameters: {
      votingPeriod: 3600,
      delay: 7200,
      quorum: 50,
      thresholds: { parameters: 50, rules: 50, elections: 50 },
      changeVote: false,
      enrolment: 'open',
      admittorsDecide: 'majority',
      enforcersDecide: 'majority',
      verifyOnChain: false,
      guestReplies: true,
    },
    rules: [],
    contentKinds: ['text'],
    seedHosts: [],
    founders: voters.map(({ did, handle }) => ({ did, handle, power: 1 })),
  }
}

/** A ballot gets the hash of its proposal, by the contract's own account. */
export async function withHash(chain: Chain, contract: string, action: unknown): Promise<unknown> {
  const { vote } = action as { vote?: { proposal: number } }
  if (vote === undefined || 'hash' in vote) return action
  const answer = await chain.query<{ hash?: string } | null>(contract, { proposal: { proposal: vote.proposal } })
  return { vote: { ...vote, hash: answer?.hash ?? undefined } }
}

/** A community whose founders have all joined, with no host and no home: for tests of the chain and its client. */
export async function foundBareCommunity(
  local: LocalChain,
  size = 5,
  salt?: Uint8Array,
  changes: Partial<InstantiateMsg> = {},
  release?: Release,
): Promise<BareCommunity> {
  const chain = connectChain(local.config)
  const sender = await openSender(chain, local.mnemonics[0] as string)
  const voters = votersOf(size)
  const { did, address } = await foundCommunity(sender, { ...foundingOf(voters), ...changes }, salt, release)
  const sign: BareCommunity['sign'] = async (voter, unbound, draft) => {
    const action = await withHash(chain, address, unbound)
    const { did: signer, key } = voters[voter] as Voter
    return signMessage(
      { to: { chain: local.config.id, contract: address }, signer, action, now: Date.now(), ...draft },
      key,
    )
  }
  await Promise.all(
    voters.map(async ({ handle }, index) => submitMessage(sender, address, await sign(index, { join: { handle } }))),
  )
  return {
    did,
    address,
    voters,
    chain,
    sender,
    sign,
    async propose(title, actions = []) {
      return (await submitMessage(sender, address, await sign(0, { propose: { title, actions } }))).proposal as number
    },
    ballots: (proposal, count) =>
      Promise.all(voters.slice(0, count).map((_, index) => sign(index, { vote: { proposal, choice: 'yes' } }))),
  }
}

export async function entriesOf(chain: Chain, contract: string, after?: LogCursor): Promise<LogEntry[]> {
  const entries: LogEntry[] = []
  for await (const page of readLog(chain, contract, after)) entries.push(...page.entries)
  return entries
}
