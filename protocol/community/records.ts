import type {
  Approval,
  Bannable,
  By,
  Choice,
  ContentKind,
  Effect,
  Measure,
  Office,
  Outcome,
  Parameters,
  Profile,
  ProposalAction,
  Share,
  Stakes,
  Tally,
} from '../../contracts-abi/community.ts'
import type { Did } from '../did.ts'
import type { Multikey } from '../keys.ts'
import type { Block } from '../log.ts'
import type { Instant } from '../time.ts'

export type { ContentKind, Office }

export interface Settings {
  readonly profile: Profile
  readonly parameters: Parameters
  readonly rules: readonly string[]
  readonly contentKinds: readonly ContentKind[]
  readonly seedHosts: readonly string[]
}

export interface Member {
  readonly did: Did
  readonly handle: string
  /** An invited founder has not consented yet. A removed member was turned out by an admittor during their delay. */
  readonly status: 'invited' | 'active' | 'banned' | 'left' | 'removed'
  readonly power: number
  /** They have long been silent, so their power is left out of the quorum until they use it. */
  readonly dormant?: true
  readonly votingKey?: Multikey
  readonly joined?: Block
  /** Until then admittors may remove a member who holds no power. */
  readonly establishedAt?: Instant
  /** When they left or were removed. */
  readonly ended?: Block
  /** The DID that their seat went to, after they lost their keys. */
  readonly movedTo?: Did
  /** The key of the invitation link with which they joined. */
  readonly invitation?: Multikey
}

export interface Application {
  readonly did: Did
  readonly handle: string
  readonly votingKey: Multikey
  readonly note: string
  /** The member whose seat they claim, having lost the keys to it. */
  readonly seat?: Did
  readonly at: Block
}

export interface InvitationBatch {
  readonly id: number
  /** Who holds the links, and may revoke or replace one. */
  readonly issuer: Did
  /** `member` for the founding. */
  readonly by: By
  readonly issued: Block
  /** For each joiner. */
  readonly power: number
  /** Whether that waits out the delay. */
  readonly delayed: boolean
  readonly expires: Instant
  readonly size: number
  readonly unused: number
  readonly revoked: boolean
}

export interface InvitationLink {
  readonly key: Multikey
  readonly batch: number
  /** In its batch, from 0. A replacement takes the place of the link that it replaces. */
  readonly place: number
  readonly usedBy?: Did
  readonly revoked?: true
}

export interface Officer {
  readonly did: Did
  readonly office: Office
  /** The power that an admittor has left to grant. */
  readonly budget?: number
}

export interface Ban {
  readonly of: Bannable
  /** A member's DID, a post's id or a guest's actor id. */
  readonly target: string
  readonly reason: string
  readonly by: By
  readonly at: Block
}

/** A measure that is waiting for more officers. */
export interface Motion {
  readonly id: string
  readonly measure: Measure
  readonly officers: readonly Did[]
  readonly needed: number
  readonly expires: Instant
}

/** A change to voting power by officers, or by a proposal that won narrowly, waiting out the delay. */
export interface PendingChange {
  readonly id: number
  readonly member: Did
  readonly effect: Effect
  readonly validFrom: Instant
  readonly office?: Office
  readonly officers: readonly Did[]
  readonly proposal?: number
  /** It will not apply, but stays in the contract's queue until it is due. */
  readonly cancelled: boolean
}

export interface Proposal {
  readonly id: number
  readonly proposer: Did
  readonly title: string
  readonly text: string
  readonly actions: readonly ProposalAction[]
  readonly opened: Block
  readonly closesAt: Instant
  /** The active power when it opened, and that of the dormant members who have voted on it. */
  readonly totalPower: number
  /** Fixed when it opened. */
  readonly quorum: Share
  readonly threshold: Share
  readonly changeVote: boolean
  /** What its ballots sign. This and the next two are absent if the contract's first version opened it. */
  readonly hash?: string
  readonly closeEarly?: boolean
  readonly stakes?: Stakes
  readonly tally: Tally
  readonly decision?: Decision
}

export interface Decision extends Block {
  /** A failed proposal passed its vote but could no longer apply. */
  readonly outcome: Outcome
  readonly reason?: string
  /** It passed, and takes effect only then. */
  readonly noticeUntil?: Instant
  readonly enactment?: Enactment
}

/** What became of a decision that had to wait. */
export interface Enactment extends Block {
  readonly outcome: 'applied' | 'failed' | 'called_off'
  readonly reason?: string
  /** The proposal that called it off. */
  readonly by?: number
}

export interface Ballot {
  readonly member: Did
  readonly choice: Choice
  readonly power: number
  readonly at: Block
}

export interface Summary {
  readonly founded: Block
  readonly dissolved?: Block
  /** The address of the registry whose keys the contract reads. */
  readonly registry?: string
  /** The code that the members last voted to migrate to. */
  readonly code?: { readonly id: number; readonly checksum: string }
  /** Of the contract. Absent for the first. */
  readonly version?: number
  readonly members: number
  readonly totalPower: number
  /** The part of it that dormant members hold. */
  readonly dormantPower?: number
  readonly proposals: number
}

/** The document's lists. Each item is a record of its own, kept as it is shown. */
export type Section =
  | 'admittors'
  | 'bans'
  | 'blockedDomains'
  | 'channels'
  | 'controller'
  | 'decisions'
  | 'enforcers'
  | 'invitations'
  | 'members'
  | 'pendingChanges'

/** Everything that a community's log folds into, by kind. The comment on each gives its key. */
export interface CommunityRecords extends Readonly<Record<`document.${Section}`, unknown>> {
  /** '' */
  readonly summary: Summary
  /** '' */
  readonly settings: Settings
  /** The DID. */
  readonly member: Member
  /** The handle. */
  readonly handle: Did
  /** The DID. */
  readonly application: Application
  /** The DID: the handle last asked for, which still names someone whose request was declined. */
  readonly applicant: string
  /** The id. */
  readonly invitationBatch: InvitationBatch
  /** The link's key. */
  readonly invitation: InvitationLink
  /** `batch/place`: the key of the latest link there. */
  readonly invitationPlace: Multikey
  /** `office/DID` */
  readonly officer: Officer
  /** `of/target` */
  readonly ban: Ban
  /** The id. */
  readonly motion: Motion
  /** The id. */
  readonly pendingChange: PendingChange
  /** `validFrom/id`: the ids of pending changes, in the order in which they fall due. */
  readonly queue: number
  /** The domain. */
  readonly blockedDomain: string
  /** The DID of a registry on another chain. */
  readonly channel: Approval
  /** The number. */
  readonly proposal: Omit<Proposal, 'tally'>
  /** The number. Apart from the proposal, so that each ballot does not store its text again. */
  readonly tally: Tally
  /** The number, while it is open. */
  readonly openProposal: number
  /** The number, while its notice runs. */
  readonly notice: number
  /** The number, by when its voting or its notice ends. */
  readonly deadline: number
  /** `proposal/DID` */
  readonly ballot: Ballot
  /** The height of a block that changed the document. */
  readonly version: Block
  /** Its time: the last such block of that second. */
  readonly versionByTime: Block
}
