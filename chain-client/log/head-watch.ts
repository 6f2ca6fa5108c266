import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'
import { type Completeness, type LogCursor, logAnswerSchema } from '../../protocol/log.ts'
import type { Chain } from '../chain.ts'
import type { ChainNode } from '../nodes/node.ts'
import { jsonBytes, parseJsonBytes } from '../nodes/wasm-queries.ts'
import type { BlockProof, HeadProof } from '../proofs/head-proof.ts'
import type { Header } from '../proofs/light-block.ts'
import type { Evidence, Prover } from '../proofs/prover.ts'
import { provedValue } from '../proofs/state-proof.ts'
import { StoreTree, type TreeNodes } from '../proofs/store-tree.ts'
import { type Scan, StoreScanner } from './store-scan.ts'

/** Undefined where it cannot be told without reading the log. */
export type HeadOf = (contract: string) => LogCursor | undefined

/** What one look at a chain showed. */
export interface Sighting {
  /** The node's latest block, and the logs' heads there, on its word. */
  readonly height: number
  readonly headOf: HeadOf
  /** What the heads took. */
  readonly requests: number
  /** The heads at a block, as sure as `complete.trust` says. */
  readonly confirmed?: { readonly complete: Completeness; readonly headOf: HeadOf; readonly blockMs?: number }
}

/** All that is proved of the watched contracts at one block. */
export interface Snapshot extends BlockProof {
  /** The proof of the `wasm` store, whose tree has this root. */
  readonly simple: string
  readonly root: string
  readonly nodes: TreeNodes
}

/** The embedded chain has no proofs. It lists all heads instead, unless they are still those of `version`. */
export const logHeadsPath = '/fora.embedded.v1.Query/LogHeads'

const logHeadsSchema = logAnswerSchema.pick({ height: true, time: true }).extend({
  version: z.string(),
  heads: z.record(z.string(), logAnswerSchema.shape.head).optional(),
})

export type LogHeads = z.output<typeof logHeadsSchema>

/** Tells which of many logs have grown, and proves that the others have not. While none does, a look is one request. */
export class HeadWatch {
  readonly #chain: Chain
  readonly #scanner: StoreScanner
  readonly #learnt: WeakSet<Evidence> = new WeakSet()
  #proved: (Snapshot & { readonly tree: StoreTree }) | undefined
  #last: Scan | undefined
  /** The last scan of a block before that of `#last`: one that has a successor, and so can be proved. */
  #earlier: Scan | undefined
  #listed: Pick<LogHeads, 'version' | 'heads'> = { version: '' }

  /** A snapshot from an earlier run saves requests, and is served while no node answers. */
  constructor(chain: Chain, kept?: Snapshot) {
    this.#chain = chain
    this.#scanner = new StoreScanner(chain.config.checkpoint !== undefined, kept?.nodes)
    this.#proved = kept && { ...kept, tree: new StoreTree(kept.root, kept.nodes) }
  }

  get snapshot(): Snapshot | undefined {
    return this.#proved && { ...this.#proved, nodes: this.#proved.tree.nodes }
  }

  /** At the block of the snapshot. */
  proofOf(contract: string): HeadProof | undefined {
    if (this.#proved === undefined) return undefined
    const { headers, before, simple, tree } = this.#proved
    const proof = this.#scanner.proofOf(tree, simple, contract)
    return proof && { version: 1, headers, before, contract: proof }
  }

  /** With `confirm`, it also confirms a block of at least that height, if there is one by now. */
  async look(contracts: readonly string[], confirm?: number): Promise<Sighting> {
    const prover = await this.#chain.prover()
    return this.#chain.nodes.use(async (node) => {
      if (prover !== undefined) return this.#lookWithProofs(node, prover, contracts, confirm)
      return (node.isEmbedded ? this.#list(node) : this.#lookOnTrust(node, contracts, confirm)).catch(async (error) => {
        if (!(error instanceof ForaError) || !['no_proof', 'query_unanswered'].includes(error.code)) throw error
        return { height: (await node.latest()).height, headOf: () => undefined, requests: 2 }
      })
    })
  }

  async #lookWithProofs(
    node: ChainNode,
    prover: Prover,
    contracts: readonly string[],
    confirm: number | undefined,
  ): Promise<Sighting> {
    for (const evidence of contracts.map((contract) => prover.evidence(contract))) {
      if (evidence === undefined || this.#learnt.has(evidence)) continue
      this.#scanner.learn(evidence.proof.contract)
      this.#learnt.add(evidence)
    }
    const latest = await this.#scanner.scan(node, contracts)
    if (latest.height > (this.#last?.height ?? 0)) this.#earlier = this.#last
    this.#last = latest
    const sighting = { height: latest.height, headOf: this.#headsIn(latest), requests: latest.requests }
    if (confirm === undefined || confirm >= latest.height) return sighting

    const earlier = this.#earlier
    // It may be another node's lie, so it gets one chance. Nor may an old one pass for the present.
    this.#earlier = undefined
    const isUsable =
      earlier && earlier.height >= Math.max(confirm, latest.height - 10) && earlier.height < latest.height
    const scan = isUsable ? earlier : await this.#scanner.scan(node, contracts, latest.height - 1)
    const block = scan.found && (await prover.proveBlock(node, scan.height))
    if (scan.found === undefined || block === undefined) return sighting
    const { headers, before, complete } = block
    const { tree, sample } = scan.found
    const header = headers.at(-1)?.header as Header
    provedValue(sample.proof, sample.key, header)
    if (prover.lightClient.isOverdue(complete)) await prover.checkNotStuck(node, latest.height)
    this.#proved = { headers, before, simple: sample.proof.simple, root: tree.root, nodes: tree.nodes, tree }
    const blockMs = Date.parse(header.time) - Date.parse(before.time)
    return { ...sighting, confirmed: { complete, headOf: this.#headsIn(scan), blockMs } }
  }

  /** A log that has not grown by the scan had not by the block before it either. */
  async #lookOnTrust(node: ChainNode, contracts: readonly string[], confirm: number | undefined): Promise<Sighting> {
    const block = confirm === undefined ? undefined : await node.latest()
    const scan = await this.#scanner.scan(node, contracts)
    const sighting = { height: scan.height, headOf: this.#headsIn(scan), requests: scan.requests }
    if (block === undefined || block.height > scan.height) return sighting
    return { ...sighting, confirmed: { complete: { ...block, trust: 'trusted-node' }, headOf: sighting.headOf } }
  }

  async #list(node: ChainNode): Promise<Sighting> {
    const query = { path: logHeadsPath, request: jsonBytes(this.#listed.version), decode: parseJsonBytes }
    const { answer } = await node.ask(query)
    const { height, time, version, heads = this.#listed.heads } = node.parse(logHeadsSchema, answer, 'list of logs')
    this.#listed = { version, heads }
    const headOf: HeadOf = (contract) => heads?.[contract]
    return { height, headOf, requests: 1, confirmed: { complete: { height, time, trust: 'trusted-node' }, headOf } }
  }

  #headsIn({ found }: Scan): HeadOf {
    return (contract) => this.#scanner.headOf(found?.tree, contract)
  }
}
