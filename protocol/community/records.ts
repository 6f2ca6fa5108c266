import type { Did } from '../did.ts'
import type { Multikey } from '../keys.ts'
import type { Block } from '../log.ts'
import type { Instant, Seconds } from '../time.ts'

export interface Profile {
  readonly name: string
  /** The community's name in fediverse addresses. */
  readonly handle: string
  readonly summary: string
}

export interface Parameters {
  readonly votingPeriod: Seconds
  readonly delay: Seconds
  readonly enrolment: 'admittors' | 'vote' | 'open'
  readonly verifyOnChain: boolean
  readonly guestReplies: boolean
}

export type ContentKind = 'text' | 'image'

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
  readonly votingKey?: Multikey
  readonly joined?: Block
}

export interface Application {
  readonly did: Did
  readonly handle: string
  readonly note: string
  readonly at: Block
}

export type Office = 'admittor' | 'enforcer'

export interface Officer {
  readonly did: Did
  readonly office: Office
  /** The power that an admittor has left to grant. */
  readonly budget?: number
}

export interface Ban {
  readonly of: 'member' | 'post' | 'guest'
  /** A member's DID, a post's id or a guest's actor id. */
  readonly target: string
  readonly reason: string
  readonly at: Block
}

export interface Tally {
  readonly yes: number
  readonly no: number
  readonly abstain: number
}

export interface Proposal {
  readonly id: number
  readonly proposer: Did
  readonly title: string
  readonly text: string
  readonly actions: readonly unknown[]
  readonly opened: Block
  readonly closesAt: Instant
  readonly totalPower: number
  readonly tally: Tally
  /** A failed proposal passed its vote but could no longer apply. */
  readonly decision?: Block & { readonly outcome: 'passed' | 'rejected' | 'failed'; readonly reason?: string }
}

export interface Ballot {
  readonly member: Did
  readonly choice: 'yes' | 'no' | 'abstain'
  readonly power: number
  readonly at: Block
}

export interface Summary {
  readonly founded: Block
  readonly dissolved?: Block
  /** The address of the registry whose keys the contract reads. */
  readonly registry?: string
  readonly members: number
  readonly totalPower: number
  readonly proposals: number
}

/** Everything that a community's log folds into, by kind. The comment on each gives its key. */
export interface CommunityRecords {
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
  /** `office/DID` */
  readonly officer: Officer
  /** `of/target` */
  readonly ban: Ban
  /** The domain. */
  readonly blockedDomain: string
  /** The number. */
  readonly proposal: Proposal
  /** The number, while it is open. */
  readonly openProposal: number
  /** `proposal/DID` */
  readonly ballot: Ballot
  /** The height of a block that changed the document. */
  readonly version: Block
  /** Its time: the last such block of that second. */
  readonly versionByTime: Block
}
