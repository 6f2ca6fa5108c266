import type { Did } from '../did.ts'
import { ForaError } from '../errors.ts'
import { numberKey, type Range, type Records } from '../records.ts'
import type {
  Application,
  Ballot,
  Ban,
  CommunityRecords,
  Member,
  Office,
  Officer,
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
    return (this.member(did) ?? this.application(did))?.handle ?? did
  }

  application(did: Did): Application | undefined {
    return this.records.get('application', did)
  }

  applications(page: Page<Did> = {}): Application[] {
    return this.records.list('application', page)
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

  /** A blocked domain takes its subdomains with it. */
  isBlocked(hostname: string): boolean {
    const labels = hostname.toLowerCase().replace(/\.$/, '').split('.')
    return labels.some((_, start) => this.records.get('blockedDomain', labels.slice(start).join('.')) !== undefined)
  }

  proposal(id: number): Proposal | undefined {
    return this.records.get('proposal', numberKey(id))
  }

  /** Newest first. */
  proposals(page: Page<number> = {}): Proposal[] {
    return this.records.list('proposal', { ...numbered(page), reverse: true })
  }

  /** Oldest first. */
  openProposals(page: Page<number> = {}): Proposal[] {
    return this.records.list('openProposal', numbered(page)).flatMap((id) => this.proposal(id) ?? [])
  }

  ballot(proposal: number, member: Did): Ballot | undefined {
    return this.records.get('ballot', `${numberKey(proposal)}/${member}`)
  }

  ballots(proposal: number, { after, limit }: Page<Did> = {}): Ballot[] {
    const prefix = `${numberKey(proposal)}/`
    return this.records.list('ballot', { prefix, limit, after: after === undefined ? undefined : prefix + after })
  }

  #notFounded(): never {
    throw new ForaError('notFound', 'before_founding', `${this.did} had not been founded by then.`)
  }
}

function numbered({ after, limit }: Page<number>): Range {
  return { limit, after: after === undefined ? undefined : numberKey(after) }
}
