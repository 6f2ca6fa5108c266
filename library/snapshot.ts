// The public types are written out here, apart from the records, so that those stay free to change.
import type { DIDDocument } from 'did-resolver'
import * as z from 'zod'
import { communityDocument } from '../protocol/community/document.ts'
import { normaliseHandle } from '../protocol/community/input.ts'
import type * as records from '../protocol/community/records.ts'
import type { CommunityView } from '../protocol/community/view.ts'
import type * as log from '../protocol/log.ts'
import { parseDidUrl } from '../protocol/resolution/did-url.ts'
import { type CallOptions, checked, checkedOptions, proposalId } from './calls.ts'
import type { Connection } from './connection.ts'

/** What a result rests on: a proof from the checkpoint, one from the first header seen, or a node's or a host's word. */
export type Trust = 'proved' | 'first-use' | 'trusted-node' | 'trusted-host'

export interface Block {
  readonly height: number
  readonly time: Date
}

export interface Member {
  readonly did: string
  readonly handle: string
  /** Later releases may add values. */
  readonly status: 'invited' | 'active' | 'banned' | 'left' | 'removed' | (string & {})
  /** How many votes they hold. */
  readonly power: number
  readonly offices: readonly ('admittor' | 'enforcer' | (string & {}))[]
  readonly joined?: Block
}

/** In votes, not voters. */
export interface Tally {
  readonly yes: number
  readonly no: number
  readonly abstain: number
}

/** A failed proposal won its vote, but could no longer apply. Later releases may add values. */
export type Outcome = 'passed' | 'rejected' | 'failed' | 'withdrawn' | (string & {})

export interface Proposal {
  readonly id: number
  /** A DID. */
  readonly proposer: string
  readonly title: string
  readonly text: string
  /** As the log has them, each under its name: `{ edit_rules: { add, drop } }`. Later releases may add names. */
  readonly actions: readonly Readonly<Record<string, unknown>>[]
  readonly opened: Block
  readonly closesAt: Date
  /** The votes against which its quorum is counted. */
  readonly totalPower: number
  readonly tally: Tally
  readonly status: 'open' | Outcome
  readonly decided?: Block
  /** Why it failed. */
  readonly reason?: string
  /** It passed, but gives notice: it does nothing before then, and can be called off. */
  readonly takesEffect?: Date
  /** What became of a passed proposal that had to wait. Later releases may add values. */
  readonly enactment?: 'applied' | 'failed' | 'called_off' | (string & {})
}

export interface Ballot {
  /** A DID. */
  readonly member: string
  /** Later releases may add values. */
  readonly choice: 'yes' | 'no' | 'abstain' | (string & {})
  readonly power: number
  readonly cast: Block
}

/** A community at the end of one block. It never changes, and its calls wait for nothing. */
export interface Snapshot {
  readonly height: number
  readonly trust: Trust
  readonly name: string
  readonly dissolved: boolean
  /** The DID document. */
  document(): DIDDocument
  /** The same in canonical JSON: the bytes on which all resolvers agree. */
  documentText(): string
  /** Those who belong, banned or not, in the order of their handles. */
  members(): Member[]
  /** By DID or handle. It also finds one who is only invited, or has gone. */
  member(name: string): Member | undefined
  /** Whether this DID belongs and is not banned, in a community that is not dissolved. */
  isMember(did: string): boolean
  /** Newest first. */
  proposals(): Proposal[]
  proposal(id: number): Proposal | undefined
  ballots(proposal: number): Ballot[]
}

/** With neither `height` nor `time`, the present. */
export interface SnapshotOptions extends CallOptions {
  readonly height?: number
  /** A text is RFC 3339, with a zone. Whole seconds count. */
  readonly time?: Date | string
}

const optionsShape = {
  height: z.int().min(0).optional(),
  time: z.union([z.string(), z.date().transform((date) => date.toISOString())], 'expected a Date or a text').optional(),
}

/** @internal */
export async function takeSnapshot({ access, client, refresh, call }: Connection, options: unknown): Promise<Snapshot> {
  const { height, time, signal } = checkedOptions(optionsShape, options)
  const asked = Object.entries({ versionId: height?.toString(), versionTime: time }).filter(
    ([, text]) => text !== undefined,
  )
  const { version } = parseDidUrl(client.did, asked as [string, string][])
  return call(signal, async () => {
    // Resolving refuses what is in the future or before the founding, after a fresh look.
    await (asked.length === 0 ? refresh() : access.members.resolve(client.did, version))
    const { time } = version
    const lastByThen = time === undefined ? undefined : client.entries.findLast((entry) => entry.time <= time)
    const at = height ?? lastByThen?.height ?? client.complete.height
    return snapshotOf(client.view(at), at, client.complete.trust)
  })
}

function snapshotOf(view: CommunityView, height: number, trust: Trust): Snapshot {
  const dissolved = view.summary.dissolved !== undefined
  return {
    height,
    trust,
    name: view.settings.profile.name,
    dissolved,
    document: () => JSON.parse(communityDocument(view)),
    documentText: () => communityDocument(view),
    members: () =>
      view
        .members()
        .filter(({ status }) => status === 'active' || status === 'banned')
        .map((member) => memberOf(view, member)),
    member(given) {
      const name = checked('name', z.string().trim(), given)
      const member = view.member(name) ?? view.memberByHandle(normaliseHandle(name))
      return member && memberOf(view, member)
    },
    isMember: (did) => !dissolved && view.member(checked('did', z.string(), did))?.status === 'active',
    proposals: () => view.proposals().map(proposalOf),
    proposal(id) {
      const proposal = view.proposal(checked('id', proposalId, id))
      return proposal && proposalOf(proposal)
    },
    ballots: (proposal) =>
      view
        .ballots(checked('proposal', proposalId, proposal))
        .map(({ member, choice, power, at }) => ({ member, choice, power, cast: blockOf(at) })),
  }
}

/** @internal */
export function blockOf({ height, time }: log.Block): Block {
  return { height, time: new Date(time * 1000) }
}

/** @internal */
export function memberOf(view: CommunityView, { did, handle, status, power, joined }: records.Member): Member {
  const offices = (['admittor', 'enforcer'] as const).filter((office) => view.officer(office, did))
  return { did, handle, status, power, offices, ...(joined && { joined: blockOf(joined) }) }
}

/** @internal */
export function proposalOf(proposal: records.Proposal): Proposal {
  const { id, proposer, title, text, actions, opened, closesAt, totalPower, tally, decision } = proposal
  const reason = decision?.enactment?.reason ?? decision?.reason
  return {
    id,
    proposer,
    title,
    text,
    actions: structuredClone(actions),
    opened: blockOf(opened),
    closesAt: new Date(closesAt * 1000),
    totalPower,
    tally: { yes: tally.yes, no: tally.no, abstain: tally.abstain },
    status: decision?.outcome ?? 'open',
    ...(decision && { decided: blockOf(decision) }),
    ...(reason && { reason }),
    ...(decision?.noticeUntil && { takesEffect: new Date(decision.noticeUntil * 1000) }),
    ...(decision?.enactment && { enactment: decision.enactment.outcome }),
  }
}
