import { sha256 } from '@noble/hashes/sha2.js'
import { readCode } from '../../../contracts-abi/code.ts'
import type {
  Action,
  Founder,
  InstantiateMsg,
  ParameterChanges,
  ProposalAction,
} from '../../../contracts-abi/community.ts'
import { Sandbox } from '../../../localnet/embedded/sandbox.ts'
import { communityDocument } from '../../../protocol/community/document.ts'
import { nextDue } from '../../../protocol/community/due.ts'
import { foldCommunity } from '../../../protocol/community/fold.ts'
import { adjustParameters } from '../../../protocol/community/presets.ts'
import type { Proposal } from '../../../protocol/community/records.ts'
import { CommunityView } from '../../../protocol/community/view.ts'
import { formatForaDid } from '../../../protocol/did.ts'
import { signerFromSecret } from '../../../protocol/keys.ts'
import { chainEntries, checkHead, type LogEntry, logStart } from '../../../protocol/log.ts'
import { MemoryRecords } from '../../../protocol/memory-records.ts'
import { type Draft, type SignedMessage, signMessage } from '../../../protocol/message.ts'
import { foundingOf, type Voter } from './bare-community.ts'
import { firstRelease } from './releases.ts'

/** The same person on every run. */
export function person(handle: string, type: 'ed25519' | 'secp256k1' = 'ed25519'): Voter {
  const key = signerFromSecret(type, sha256(Buffer.from(handle)))
  return { did: `did:key:${key.publicKey}`, handle, key }
}

export const [ana, ben, cyd, dov, eve, zoe] = ['ana', 'ben', 'cyd', 'dov', 'eve', 'zoe'].map((handle) =>
  person(handle, handle === 'ben' ? 'secp256k1' : 'ed25519'),
) as [Voter, Voter, Voter, Voter, Voter, Voter]

export const founders = [ana, ben, cyd, dov, eve]
export const votingPeriod = 3600
export const delay = 7200

export interface Setup {
  readonly parameters?: ParameterChanges
  /** By handle. Without it, ana is an admittor with a budget of 10 and eve an enforcer. */
  readonly offers?: Record<string, Partial<Founder>>
  readonly people?: readonly Voter[]
  readonly message?: Partial<InstantiateMsg>
  /** 1 founds it on the first release's code. */
  readonly version?: 1 | 2
}

export function foundingFor({ parameters, offers, people = founders, message }: Setup = {}): InstantiateMsg {
  const base = foundingOf([...people])
  const offered = offers ?? { ana: { admittor: 10 }, eve: { enforcer: true } }
  return {
    ...base,
    parameters: adjustParameters(base.parameters, { enrolment: 'admittors', ...parameters }),
    founders: base.founders.map((founder) => ({ ...founder, ...offered[founder.handle] })),
    ...message,
  }
}

export interface Verdict {
  readonly accepted?: { height: number; proposal?: number }
  readonly refused?: { code: string; reason: string }
}

/** The real contract in a sandbox, with its log folded after every step. Each step is a block of its own. */
export class SandboxCommunity {
  readonly sandbox: Sandbox
  readonly address: string
  readonly did: string
  readonly entries: LogEntry[] = []
  readonly #people: readonly Voter[]
  readonly #records = new MemoryRecords(foldCommunity)
  #cursor = logStart
  #nonce = 0

  /** Nobody has consented yet. */
  constructor(setup: Setup = {}, sandbox = new Sandbox()) {
    this.sandbox = sandbox
    this.#people = setup.people ?? founders
    this.address = sandbox.deploy(
      setup.version === 1 ? firstRelease('community') : readCode('community'),
      foundingFor(setup),
    )
    this.did = formatForaDid({ chain: sandbox.keeper.chainId, contract: this.address })
    this.#follow()
  }

  static async found(setup: Setup = {}, sandbox?: Sandbox): Promise<SandboxCommunity> {
    const community = new SandboxCommunity(setup, sandbox)
    const consents = community.#people.map((founder) => community.sign(founder, { join: { handle: founder.handle } }))
    const refused = community.submit(...(await Promise.all(consents))).find((verdict) => verdict.refused)?.refused
    if (refused) throw new Error(refused.reason)
    return community
  }

  get now(): number {
    return this.sandbox.block.time
  }

  view(height?: number): CommunityView {
    return new CommunityView(this.did, this.#records.at(height))
  }

  document(height?: number): string {
    return communityDocument(this.view(height))
  }

  // biome-ignore lint/suspicious/noExplicitAny: tests read whatever the contract answers
  query<T = any>(message: unknown): T {
    return this.sandbox.query(this.address, message)
  }

  /** By the contract's own account. */
  power({ did }: Voter): number {
    return this.query({ member: { addr: did } }).weight ?? 0
  }

  /** Every key and value that the contract has stored. */
  state(): string[] {
    const stored = this.sandbox.keeper.store.range(this.address, undefined, undefined, false)
    return [...stored].map((entry) => entry.map((part) => Buffer.from(part).toString('latin1')).join('='))
  }

  /** A ballot that names no hash gets that of its proposal. */
  sign(who: Voter, action: unknown, draft: Partial<Draft<unknown>> = {}): Promise<SignedMessage> {
    const { vote } = (action ?? {}) as { vote?: { proposal: number } }
    if (typeof vote === 'object' && !('hash' in vote))
      action = { vote: { ...vote, hash: this.proposal(vote.proposal)?.hash } }
    const to = { chain: this.sandbox.keeper.chainId, contract: this.address }
    return signMessage({ to, signer: who.did, action, now: this.now * 1000, nonce: ++this.#nonce, ...draft }, who.key)
  }

  execute<T>(message: unknown): T {
    this.sandbox.advance()
    const data = this.sandbox.execute<T>(this.address, message)
    this.#follow()
    return data as T
  }

  submit(...messages: SignedMessage[]): Verdict[] {
    return this.execute({ submit: { messages } })
  }

  async attempt(who: Voter, action: unknown): Promise<Verdict> {
    return this.submit(await this.sign(who, action))[0] as Verdict
  }

  /** Throws `[code] reason` if the contract refuses. Returns the proposal concerned. */
  async act(who: Voter, action: Action): Promise<number> {
    const { accepted, refused } = await this.attempt(who, action)
    if (refused) throw new Error(`[${refused.code}] ${refused.reason}`)
    return accepted?.proposal as number
  }

  /** `[code] reason`, having checked that the refusal left no trace. */
  async refusal(who: Voter, action: unknown): Promise<string> {
    const before = this.state().join()
    const { refused } = await this.attempt(who, action)
    if (refused === undefined) return 'accepted'
    if (this.state().join() !== before) throw new Error(`A refused message changed the state: ${refused.reason}`)
    return `[${refused.code}] ${refused.reason}`
  }

  async join(who: Voter): Promise<void> {
    await this.act(who, { join: { handle: who.handle } })
  }

  async admit(who: Voter, power = 0, admittor = ana): Promise<void> {
    await this.join(who)
    await this.act(admittor, { support: { admit: { member: who.did, power } } })
  }

  async ban({ did }: Voter, enforcer = eve): Promise<void> {
    await this.act(enforcer, { support: { ban: { of: 'member', target: did, reason: 'Spam' } } })
  }

  async unban({ did }: Voter, enforcer = eve): Promise<void> {
    await this.act(enforcer, { support: { unban: { of: 'member', target: did } } })
  }

  propose(actions: ProposalAction[] = [], by = this.#people[0] as Voter): Promise<number> {
    return this.act(by, { propose: { title: 'A proposal', actions } })
  }

  /** Casts ballots in turn, until the proposal is decided. */
  async vote(id: number, choice: 'yes' | 'no' | 'abstain', voters: readonly Voter[]): Promise<Proposal> {
    for (const voter of voters) {
      if (this.proposal(id).decision === undefined) await this.act(voter, { vote: { proposal: id, choice } })
    }
    return this.proposal(id)
  }

  async pass(actions: ProposalAction[], voters = this.#people): Promise<Proposal> {
    const proposal = await this.vote(await this.propose(actions, voters[0]), 'yes', voters)
    if (proposal.decision?.outcome !== 'passed')
      throw new Error(`It did not pass: ${JSON.stringify(proposal.decision)}`)
    return proposal
  }

  /** Passes a proposal, and lets the delay run. */
  async enact(actions: ProposalAction[], voters = this.#people): Promise<Proposal> {
    const { id } = await this.pass(actions, voters)
    this.wait(this.view().settings.parameters.delay)
    return this.proposal(id)
  }

  /** From the first version to this one, by vote. */
  async upgrade(voters = this.#people): Promise<void> {
    const { id: codeId, checksum } = this.sandbox.keeper.storeCode(this.address, readCode('community'))
    await this.pass([{ migrate: { codeId, checksum } }], voters)
  }

  proposal(id: number): Proposal {
    return this.view().proposal(id) as Proposal
  }

  /** Lets time pass, and does what a host would do then. */
  wait(seconds: number): void {
    this.sandbox.advance(seconds)
    for (let due = nextDue(this.view(), this.now); due; due = nextDue(this.view(), this.now)) this.execute(due)
    const { version, dissolved } = this.view().summary
    const { members = [] } = version && !dissolved ? this.query({ silent: {} }) : {}
    if (members.length > 0) this.execute({ mark_dormant: { members } })
  }

  #follow(): void {
    const { entries: texts, head } = this.query({ log: { after: this.#cursor.seq } })
    const { entries, cursor } = chainEntries(this.#cursor, texts)
    this.#records.apply(entries)
    this.entries.push(...entries)
    this.#cursor = cursor
    if (cursor.seq < head.seq) this.#follow()
    else checkHead(cursor, head)
  }
}
