import type { Approval } from '../../contracts-abi/community.ts'
import type { Did } from '../did.ts'
import { ForaError } from '../errors.ts'
import type { Multikey } from '../keys.ts'
import { numberKey, type Range, type Records } from '../records.ts'
import type { Instant } from '../time.ts'
import type {
  Application,
  Ballot,
  Ban,
  CommunityRecords,
  InvitationBatch,
  InvitationLink,
  Member,
  Motion,
  Office,
  Officer,
  PendingChange,
  Proposal,
  Settings,
  Summary,
} from './records.ts'

export interface Page<Key> {
  /** The last item of the page before. */
  readonly after?: Key
  readonly limit?: number
}

export function banKey(of: Ban['of'], target: string): string {
  return `${of}/${encodeURIComponent(target)}`
}

/** Answers questions about a community at one height, on a host or in a client. */
export class CommunityView {
  readonly did: Did
  readonly records: Records<CommunityRecords>

  constructor(did: Did, records: Records<CommunityRecords>) {
    this.did = did
    this.records = records
  }

  get summary(): Summary {
    return this.records.get('summary', '') ?? this.#notFounded()
  }

  get settings(): Settings {
    return this.records.get('settings', '') ?? this.#notFounded()
  }

  /** Anyone who was ever invited or admitted, whatever their status now. */
  member(did: Did): Member | undefined {
    return this.records.get('member', did)
  }

  memberByHandle(handle: string): Member | undefined {
    const did = this.records.get('handle', handle)
    return did === undefined ? undefined : this.member(did)
  }

  /** In the order of their handles. */
  members(page: Page<string> = {}): Member[] {
    return this.records.list('handle', page).flatMap((did) => this.member(did) ?? [])
  }

  /** A handle where there is one, for text that people read. */
  nameOf(did: Did): string {
    return this.member(did)?.handle ?? this.records.get('applicant', did) ?? did
  }

  application(did: Did): Application | undefined {
    return this.records.get('application', did)
  }

  applications(page: Page<Did> = {}): Application[] {
    return this.records.list('application', page)
  }

  invitation(key: Multikey): InvitationLink | undefined {
    return this.records.get('invitation', key)
  }

  invitationBatch(id: number): InvitationBatch | undefined {
    return this.records.get('invitationBatch', numberKey(id))
  }

  /** Newest first. */
  invitationBatches(page: Page<number> = {}): InvitationBatch[] {
    return this.records.list('invitationBatch', { ...numbered(page), reverse: true })
  }

  /** The latest link in each place of a batch. */
  invitations(batch: number): InvitationLink[] {
    const keys = this.records.list('invitationPlace', { prefix: `${numberKey(batch)}/` })
    return keys.flatMap((key) => this.invitation(key) ?? [])
  }

  officer(office: Office, did: Did): Officer | undefined {
    return this.records.get('officer', `${office}/${did}`)
  }

  officers(office: Office): Officer[] {
    return this.records.list('officer', { prefix: `${office}/` })
  }

  ban(of: Ban['of'], target: string): Ban | undefined {
    return this.records.get('ban', banKey(of, target))
  }

  bans(of: Ban['of'], { after, limit }: Page<string> = {}): Ban[] {
    const range = { prefix: `${of}/`, limit, after: after === undefined ? undefined : banKey(of, after) }
    return this.records.list('ban', range)
  }

  /** Measures that more officers can still support. */
  motions(now: Instant): Motion[] {
    return this.records.list('motion').filter((motion) => now < motion.expires)
  }

  /** Oldest first. Each officer's share of the queue is capped, and any other change took a vote. */
  pendingChanges(page: Page<number> = {}): PendingChange[] {
    const changes = this.records.list('pendingChange', numbered({ after: page.after }))
    return changes.filter((change) => !change.cancelled).slice(0, page.limit)
  }

  /** A blocked domain takes its subdomains with it. */
  isBlocked(hostname: string): boolean {
    const labels = hostname.toLowerCase().replace(/\.$/, '').split('.')
    return labels.some((_, start) => this.records.get('blockedDomain', labels.slice(start).join('.')) !== undefined)
  }

  /** The IBC channels from which the contract takes voting keys, one for each registry on another chain. */
  channels(): Approval[] {
    return this.records.list('channel')
  }

  proposal(id: number): Proposal | undefined {
    const proposal = this.records.get('proposal', numberKey(id))
    return proposal && this.#withTally(proposal)
  }

  /** Newest first. */
  proposals(page: Page<number> = {}): Proposal[] {
    return this.records.list('proposal', { ...numbered(page), reverse: true }).map((found) => this.#withTally(found))
  }

  /** Oldest first. */
  openProposals(page: Page<number> = {}): Proposal[] {
    return this.records.list('openProposal', numbered(page)).flatMap((id) => this.proposal(id) ?? [])
  }

  /** Passed proposals that have yet to take effect, oldest first. */
  notices(page: Page<number> = {}): Proposal[] {
    return this.records.list('notice', numbered(page)).flatMap((id) => this.proposal(id) ?? [])
  }

  ballot(proposal: number, member: Did): Ballot | undefined {
    return this.records.get('ballot', `${numberKey(proposal)}/${member}`)
  }

  ballots(proposal: number, { after, limit }: Page<Did> = {}): Ballot[] {
    const prefix = `${numberKey(proposal)}/`
    return this.records.list('ballot', { prefix, limit, after: after === undefined ? undefined : prefix + after })
  }

  #withTally(proposal: Omit<Proposal, 'tally'>): Proposal {
    return { ...proposal, tally: this.records.get('tally', numberKey(proposal.id)) ?? { yes: 0, no: 0, abstain: 0 } }
  }

  #notFounded(): never {
    throw new ForaError('notFound', 'before_founding', `${this.did} had not been founded by then.`)
  }
}

function numbered({ after, limit }: Page<number>): Range {
  return { limit, after: after === undefined ? undefined : numberKey(after) }
}
