import * as z from 'zod'
import type { Change } from '../../contracts-abi/community.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { chainEntries, type LogCursor, type LogEntry } from '../../protocol/log.ts'
import type { Instant, Seconds } from '../../protocol/time.ts'
import { type Checkpoint, defaultTrustingPeriod, type ProofSettings } from '../config/checkpoint.ts'
import { type ContractFacts, checkContractProof, contractProofSchema } from './contract-proof.ts'
import { lightBlockSchema } from './light-block.ts'
import { misbehaviour } from './misbehaviour.ts'
import { SignedBlock } from './signed-block.ts'

const version = 1

/** Headers from a checkpoint on, and the contract's proofs against the last of them. */
const receiptProofSchema = z.strictObject({
  headers: z.array(lightBlockSchema).min(1),
  contract: contractProofSchema,
})

export const decisionReceiptSchema = z.strictObject({
  version: z.literal(version, 'expected 1; a later version needs a later Fora'),
  community: z.string(),
  proposal: z.int().min(1),
  /** The entry before the one that opened the proposal. */
  after: z.strictObject({ seq: z.int().min(0), hash: z.string().regex(/^[0-9a-f]{64}$/) }),
  /** From there to the proved head, since only the head of a hash chain is in the chain's state. */
  entries: z.array(z.string()),
  proof: receiptProofSchema,
})

export type ReceiptProof = z.output<typeof receiptProofSchema>
export type DecisionReceipt = z.output<typeof decisionReceiptSchema>

type ChangeOf<Kind> = Extract<Change, { kind: Kind }>

export interface ProvedDecision {
  readonly community: Did
  readonly opened: LogEntry<ChangeOf<'proposal_opened'>>
  readonly decided: LogEntry<ChangeOf<'proposal_decided'>>
  readonly contract: ContractFacts
  /** The header that holds the proofs. */
  readonly header: Checkpoint
  readonly headersChecked: number
  /** False if the check leans on signatures of validators who may since have withdrawn their stake. */
  readonly withinTrustingPeriod: boolean
}

export interface ReceiptCheck extends Pick<ProofSettings, 'trustingPeriod' | 'acceptedCode'> {
  readonly checkpoint: Checkpoint
  /** If the chain no longer has the id that is in the DID. */
  readonly chainId?: string
  readonly now: Instant
}

function isAbout(entry: LogEntry, kind: 'proposal_opened' | 'proposal_decided', proposal: number): boolean {
  return entry.change.kind === kind && (entry.change as ChangeOf<typeof kind>).proposal === proposal
}

/** Gathers a receipt from a log's entries, which are added in order, beginning no later than the proposal's opening. */
export class ReceiptDraft {
  readonly #community: Did
  readonly #proposal: number
  readonly #entries: string[] = []
  #after: LogCursor
  #size = 0
  #decided = false

  constructor(community: Did, proposal: number, after: LogCursor) {
    this.#community = community
    this.#proposal = proposal
    this.#after = after
  }

  add(entry: LogEntry): void {
    if (this.#entries.length === 0 && !isAbout(entry, 'proposal_opened', this.#proposal)) {
      this.#after = { seq: entry.seq, hash: entry.hash }
      return
    }
    this.#decided ||= isAbout(entry, 'proposal_decided', this.#proposal)
    this.#entries.push(entry.text)
    // Escaping and UTF-8 can double an entry.
    this.#size += 2 * entry.text.length
    if (this.#size > limits.receiptBytes.value) {
      const message = `Too much has happened since proposal ${this.#proposal} for a receipt. \`fora verify\` proves it all.`
      throw new ForaError('tooLarge', 'too_large', message)
    }
  }

  finish(proof: ReceiptProof): DecisionReceipt {
    if (!this.#decided) throw noDecision(this.#proposal)
    return {
      version,
      community: this.#community,
      proposal: this.#proposal,
      after: this.#after,
      entries: this.#entries,
      proof,
    }
  }
}

export function noDecision(proposal: number): ForaError {
  return new ForaError('notFound', 'no_decision', `There is no decision on proposal ${proposal}, so no receipt either.`)
}

/** Needs no network, and believes nothing in the receipt that does not follow from the checkpoint. */
export function checkReceipt(receipt: DecisionReceipt, check: ReceiptCheck): ProvedDecision {
  const { community, proposal, after, proof } = receipt
  const { chain, contract } = parseContractDid(community)
  const { trustingPeriod = defaultTrustingPeriod, chainId = chain } = check
  const blocks = proof.headers.map((header) => new SignedBlock(header, chainId))
  const trace = traceFrom(check.checkpoint, blocks, trustingPeriod)
  const [first, last] = [trace[0], trace.at(-1)] as [SignedBlock, SignedBlock]

  const facts = checkContractProof(proof.contract, contract, last.data.header, check.acceptedCode)
  const { entries, cursor } = chainEntries(after, receipt.entries)
  if (cursor.seq !== facts.head.seq || cursor.hash !== facts.head.hash) {
    throw misbehaviour(
      'changed_entry',
      "The receipt's log entries were changed: their hashes do not lead to the proved head.",
    )
  }
  const opened = entries.find((entry) => isAbout(entry, 'proposal_opened', proposal))
  const decided = entries.find((entry) => isAbout(entry, 'proposal_decided', proposal))
  if (opened === undefined || decided === undefined) {
    throw misbehaviour(
      'hidden_entry',
      `The receipt does not hold the opening and the decision of proposal ${proposal}.`,
    )
  }
  return {
    community,
    opened: opened as ProvedDecision['opened'],
    decided: decided as ProvedDecision['decided'],
    contract: facts,
    header: { height: last.height, hash: last.hash },
    headersChecked: trace.length,
    withinTrustingPeriod: first === last || check.now < first.time + trustingPeriod,
  }
}

function traceFrom(checkpoint: Checkpoint, blocks: readonly SignedBlock[], trustingPeriod: Seconds): SignedBlock[] {
  const start = blocks.findIndex(({ height }) => height === checkpoint.height)
  if (start < 0) {
    const height = blocks.at(-1)?.height
    const advice = `Look up the hash of block ${height} at a source you trust, and pass --checkpoint ${height}:<hash>.`
    throw new ForaError('invalid', 'other_checkpoint', `The receipt does not start from your checkpoint. ${advice}`)
  }
  const trace = blocks.slice(start)
  for (const [index, block] of trace.entries()) {
    const before = trace[index - 1]
    if (before === undefined ? block.hash !== checkpoint.hash : !block.follows(before, trustingPeriod)) {
      throw misbehaviour('forged_header', `Header ${block.height} of the receipt does not follow from the checkpoint.`)
    }
  }
  return trace
}
