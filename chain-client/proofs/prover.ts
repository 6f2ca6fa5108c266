import { ForaError } from '../../protocol/errors.ts'
import type { Completeness, LogCursor } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'
import { overdueAfter, type ProofSettings } from '../config/checkpoint.ts'
import type { ChainNode } from '../nodes/node.ts'
import { headerHash } from './consensus-bytes.ts'
import { type ContractFacts, checkContractProof, fetchContractProof, fetchHead } from './contract-proof.ts'
import { fetchHeader } from './fetch-block.ts'
import type { BlockProof, HeadProof } from './head-proof.ts'
import type { Header } from './light-block.ts'
import { LightClient, type LightClientOptions, StaleHeight, type Trace, tipOf } from './light-client.ts'
import { misbehaviour } from './misbehaviour.ts'
import type { ReceiptProof } from './receipt.ts'

export interface ProverOptions extends LightClientOptions<ChainNode>, Pick<ProofSettings, 'acceptedCode'> {
  /** Has the other nodes show their latest blocks, when this one's is overdue. */
  consult(node: ChainNode, height: number): Promise<void>
}

/** What was proved of a contract, and what would show it to a third party. */
export interface Evidence {
  readonly proof: ReceiptProof
  readonly before: Header
  readonly facts: ContractFacts
}

export interface ProvedHead {
  readonly head: LogCursor
  readonly complete: Completeness
}

export interface ProvedBlock extends BlockProof {
  readonly complete: Completeness
}

/** A claim of a later block than this many ahead is not waited for. */
const awaitedBlocks = 3

/** Proves the state of contracts on one chain. */
export class Prover {
  readonly lightClient: LightClient<ChainNode>
  readonly #options: ProverOptions
  readonly #evidence: Map<string, Evidence> = new Map()
  /** However many logs are read at once, each node gets one question for its latest block at a time. */
  readonly #asking: Map<ChainNode, Promise<Trace>> = new Map()
  #lastBefore: Header | undefined

  constructor(options: ProverOptions) {
    this.lightClient = new LightClient(options)
    this.#options = options
  }

  /** From when the contract's head was last seen to move, or a host last proved it. */
  evidence(contract: string): Evidence | undefined {
    return this.#evidence.get(contract)
  }

  /**
   * Proves a log's head at the end of the latest block that has a successor, whose header holds its state. It waits
   * for the successor of `height`, unless that is overdue.
   */
  async proveHead(node: ChainNode, contract: string, height = 0): Promise<ProvedHead> {
    const began = performance.now()
    let trace = await this.#latest(node, 0)
    const wanted = Math.min(height, tipOf(trace).height + awaitedBlocks)
    for (let misses = 0; ; ) {
      const waitedMs = performance.now() - began
      const isOverdue = this.lightClient.isOverdue(tipOf(trace)) || waitedMs > overdueAfter(this.#options) * 1000
      if (isOverdue) await this.checkNotStuck(node, tipOf(trace).height)
      try {
        if (isOverdue || tipOf(trace).height > wanted) return await this.#proveAt(node, contract, trace)
      } catch (error) {
        // A node that keeps only its last states can drop this one between two requests.
        if (!(error instanceof ForaError && error.code === 'no_proof') || ++misses === 3) throw error
      }
      trace = await this.#latest(node, Math.min(40 + waitedMs / 5, 500))
    }
  }

  /** The headers that prove the state at the end of a block, of which the node must have the successor. */
  async proveBlock(node: ChainNode, height: number): Promise<ProvedBlock | undefined> {
    const trace = await this.lightClient.at(node, height + 1)
    return trace && this.#provedBlock(trace, await this.#before(node, trace))
  }

  /** Checks a proof that came from a host. */
  adopt(contract: string, proof: HeadProof): ProvedHead {
    const trace = this.lightClient.adopt(proof.headers)
    const block = this.#provedBlock(trace, checkedBefore(proof.before, trace))
    return { head: this.#accept(contract, block, proof.contract), complete: block.complete }
  }

  /** For a node whose latest block is overdue. It serves only while no other can prove a later one. */
  async checkNotStuck(node: ChainNode, height: number): Promise<void> {
    await this.#options.consult(node, height)
    const known = this.lightClient.trace && tipOf(this.lightClient.trace).height
    // The chain may have moved on meanwhile, and the node with it.
    if (known !== undefined && known > height) await this.lightClient.latest(node)
  }

  #latest(node: ChainNode, afterMs: number): Promise<Trace> {
    const asking =
      this.#asking.get(node) ??
      node
        .pause(afterMs)
        .then(() => this.#latestOrKnown(node))
        .finally(() => this.#asking.delete(node))
    this.#asking.set(node, asking)
    return asking
  }

  /** A node that is one block behind has all that the known block proves. One further behind is asked again. */
  async #latestOrKnown(node: ChainNode): Promise<Trace> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.lightClient.latest(node)
      } catch (error) {
        const known = this.lightClient.trace
        if (!(error instanceof StaleHeight) || known === undefined) throw error
        if (error.height + 1 >= tipOf(known).height) return known
        if (tries === 6) throw error
        await node.pause(tries * 20)
      }
    }
  }

  /** The code and the admin are proved again whenever the log has grown, since only then can they have done harm. */
  async #proveAt(node: ChainNode, contract: string, trace: Trace): Promise<ProvedHead> {
    const { header } = tipOf(trace).data
    const known = this.#evidence.get(contract)?.facts.head
    const [before, head] = await Promise.all([this.#before(node, trace), known && fetchHead(node, contract, header)])
    const block = this.#provedBlock(trace, before)
    if (known !== undefined && head?.hash === known.hash) return { head: known, complete: block.complete }
    const proof = await fetchContractProof(node, contract, header)
    if (proof === undefined) {
      throw new ForaError('unavailable', 'no_proof', `The node gave no proof that ${contract} keeps a log.`)
    }
    return { head: this.#accept(contract, block, proof), complete: block.complete }
  }

  #accept(contract: string, { headers, before }: BlockProof, proof: HeadProof['contract']): LogCursor {
    const header = headers.at(-1)?.header as Header
    const facts = checkContractProof(proof, contract, header, this.#options.acceptedCode)
    this.#evidence.set(contract, { proof: { headers, contract: proof }, before, facts })
    return facts.head
  }

  #provedBlock(trace: Trace, before: Header): ProvedBlock {
    const trust = this.#options.checkpoint === 'first-use' ? 'first-use' : 'proved'
    const complete = { height: Number(before.height), time: instantOf(Date.parse(before.time)), trust } as const
    return { headers: trace.map(({ data }) => data), before, complete }
  }

  async #before(node: ChainNode, trace: Trace): Promise<Header> {
    const height = tipOf(trace).height - 1
    const known = this.#lastBefore?.height === `${height}` ? this.#lastBefore : undefined
    this.#lastBefore = known ?? checkedBefore((await fetchHeader(node, height)).header, trace)
    return this.#lastBefore
  }
}

/** The block whose state the last header holds. That header names its hash, so it needs no signatures. */
function checkedBefore(before: Header, trace: Trace): Header {
  const { header } = tipOf(trace).data
  if (headerHash(before) === header.last_block_id.hash) return before
  throw misbehaviour('forged_header', `Header ${before.height} is forged: header ${header.height} names another.`)
}
