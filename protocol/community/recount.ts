// An audit, and no part of deciding: it counts each decision again from the signed ballots in the log.
import type { BallotSignature, Change, Choice, Tally } from '../../contracts-abi/community.ts'
import { isSameJson } from '../canonical.ts'
import { type Did, parseContractDid } from '../did.ts'
import type { Multikey } from '../keys.ts'
import type { LogEntry } from '../log.ts'
import { MemoryRecords } from '../memory-records.ts'
import { readPayload, type SignedMessage } from '../message.ts'
import { describeTally } from './describe-actions.ts'
import { foldCommunity } from './fold.ts'
import type { Proposal } from './records.ts'
import { leastOf } from './share.ts'
import { isUpgraded } from './upgrade.ts'
import { CommunityView } from './view.ts'

type BallotEntry = LogEntry<Extract<Change, { kind: 'ballot_cast' }>>

export interface RecountSources {
  /** Whether a message's signature holds, by the rules that a chain applies. */
  verify(message: SignedMessage): boolean
  /** The keys that counted for a member of the community's own registry, by their id there, in a block. */
  registryKeys(id: string, height: number): readonly Multikey[]
}

export interface RecountFault {
  readonly proposal: number
  /** The log entry. */
  readonly seq: number
  /** In whose name the ballot stands, if the fault is a ballot's. */
  readonly member?: Did
  readonly reason: string
}

export interface RecountResult {
  readonly decisions: number
  readonly ballots: number
  /** Logged by the contract's first version, which kept no signatures. */
  readonly unsigned: number
  /** Rightly signed, by a key that a registry on another chain vouched for. */
  readonly keysUnchecked: number
  readonly faults: readonly RecountFault[]
}

interface Count {
  readonly opened: number
  readonly tally: Tally
  readonly ballots: Map<Did, { readonly choice: Choice; readonly nonce: number }>
  total: number
}

interface Standing {
  readonly seq: number
  readonly power: number
  readonly dormant: boolean
}

export function recount(did: Did, entries: Iterable<LogEntry>, sources: RecountSources): RecountResult {
  const records = new MemoryRecords(foldCommunity)
  const view = new CommunityView(did, records.at())
  const result = { decisions: 0, ballots: 0, unsigned: 0, keysUnchecked: 0, faults: [] as RecountFault[] }
  const counts = new Map<number, Count>()
  const standings = new Map<Did, Standing[]>()
  let active = 0

  const noteStanding = (member: Did, seq: number): void => {
    const { power = 0, dormant = false } = view.member(member) ?? {}
    const history = standings.get(member) ?? []
    const before = history.at(-1)
    active += (dormant ? 0 : power) - (before === undefined || before.dormant ? 0 : before.power)
    history.push({ seq, power, dormant })
    standings.set(member, history)
  }

  /** Counts a ballot, or says why it is none. */
  const take = (entry: BallotEntry, count: Count, proposal: Proposal): string | undefined => {
    const { member, choice, power, signed } = entry.change
    const standing = standings.get(member)?.findLast(({ seq }) => seq < count.opened)
    const earlier = count.ballots.get(member)
    if (signed == null && isUpgraded(view)) return 'it has no signature'
    if (signed == null) result.unsigned++
    else {
      const fault = signatureFault(did, entry, signed, proposal, sources)
      if (fault !== undefined) return fault
      const keys = keysOf(entry, view, sources)
      if (keys === undefined) result.keysUnchecked++
      else if (!keys.includes(signed.key)) return `it is signed with ${signed.key}, which was not their key`
      if (earlier !== undefined && earlier.nonce >= signed.nonce) return 'it is an earlier ballot, played again'
    }
    if (standing?.power !== power) return `it counts ${power} votes, and they held ${standing?.power ?? 0}`
    if (earlier !== undefined && !proposal.changeVote) return 'they had voted, and votes were final'
    if (entry.time >= proposal.closesAt) return 'it came after the deadline'
    if (earlier !== undefined) count.tally[earlier.choice] -= power
    else if (standing.dormant) count.total += power
    count.tally[choice] += power
    count.ballots.set(member, { choice, nonce: signed?.nonce ?? 0 })
    result.ballots++
    return undefined
  }

  for (const entry of entries) {
    const { seq } = entry
    const change = entry.change as Change
    const proposal = 'proposal' in change && change.proposal != null ? view.proposal(change.proposal) : undefined
    const count = proposal && counts.get(proposal.id)
    if (change.kind === 'proposal_opened') {
      counts.set(change.proposal, {
        opened: seq,
        tally: { yes: 0, no: 0, abstain: 0 },
        ballots: new Map(),
        total: active,
      })
    } else if (change.kind === 'ballot_cast' && proposal && count) {
      const reason = take(entry as BallotEntry, count, proposal)
      if (reason !== undefined) result.faults.push({ proposal: proposal.id, seq, member: change.member, reason })
    } else if (change.kind === 'proposal_decided' && proposal && count) {
      const reason = decisionFault(change, count, proposal, isUpgraded(view))
      if (reason !== undefined) result.faults.push({ proposal: proposal.id, seq, reason })
      counts.delete(proposal.id)
      result.decisions++
    }
    records.apply([entry])
    if (change.kind === 'power_changed' || change.kind === 'dormancy_changed') noteStanding(change.member, seq)
  }
  return result
}

/** The message that a ballot's entry stands for. Its payload is logged only where it departs from this form. */
export function ballotMessage(
  community: Did,
  ballot: BallotEntry['change'],
  signed: BallotSignature,
  hash?: string,
): SignedMessage {
  const { member: signer, proposal, choice } = ballot
  const { key, signature, nonce, expires, wallet } = signed
  const { chain, contract } = parseContractDid(community)
  const usual = { v: 1, chain, contract, signer, nonce, expires, action: { vote: { proposal, choice, hash } } }
  return { payload: signed.payload ?? JSON.stringify(usual), key, signature, wallet: wallet ?? undefined }
}

function signatureFault(
  community: Did,
  { change, time }: BallotEntry,
  signed: BallotSignature,
  { hash }: Proposal,
  sources: RecountSources,
): string | undefined {
  const message = ballotMessage(community, change, signed, hash)
  try {
    if (!sources.verify(message)) return 'its signature is false'
    const usual = readPayload(ballotMessage(community, change, { ...signed, payload: undefined }, hash))
    const { action, ...envelope } = readPayload(message)
    const { hash: signedHash, ...vote } = action.vote as { hash?: string }
    const claimed = { ...envelope, action: { vote: { ...vote, ...(hash && { hash: signedHash?.toLowerCase() }) } } }
    if (!isSameJson(claimed, usual)) return 'its member signed something else'
    return time < signed.expires ? undefined : 'it had expired'
  } catch {
    return 'its signature cannot be read'
  }
}

/** The keys with which the contract would have let the member vote. Undefined where a channel brought them. */
function keysOf(entry: BallotEntry, view: CommunityView, sources: RecountSources): readonly Multikey[] | undefined {
  const { member } = entry.change
  const registered = view.member(member)?.votingKey ?? ''
  if (!view.settings.parameters.verifyOnChain) return [registered]
  const { chain } = parseContractDid(view.did)
  const own = `did:fora:${chain}:${view.summary.registry}:`
  if (member.startsWith(own)) return sources.registryKeys(member.slice(own.length), entry.height)
  return view.channels().some(({ registry }) => member.startsWith(`${registry}:`)) ? undefined : [registered]
}

function decisionFault(
  { outcome, tally: logged }: Extract<Change, { kind: 'proposal_decided' }>,
  { tally, total }: Count,
  { quorum, threshold, actions }: Proposal,
  upgraded: boolean,
): string | undefined {
  const { yes, no, abstain } = tally
  const isFinal = upgraded && actions.some((action) => 'migrate' in action || 'dissolve' in action)
  const passes =
    yes + abstain + (upgraded ? 0 : no) >= leastOf(quorum, total) &&
    yes > no &&
    yes >= leastOf(threshold, yes + no) &&
    (!isFinal || 2 * yes > total)
  const counted = `the ballots give ${describeTally(tally)}`
  if (outcome !== 'withdrawn' && passes !== (outcome !== 'rejected')) {
    return `it is recorded as ${outcome}, but ${counted} of ${total}, which ${passes ? 'passes' : 'does not pass'}`
  }
  return isSameJson(tally, logged) ? undefined : `it is recorded with ${describeTally(logged)}, but ${counted}`
}
