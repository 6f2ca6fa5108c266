import { setTimeout as sleep } from 'node:timers/promises'
import { ForaError } from '../../protocol/errors.ts'
import type { Completeness, LogCursor } from '../../protocol/log.ts'
import type { ProofSettings } from '../config/checkpoint.ts'
import { headerHash } from './consensus-bytes.ts'
import { type ContractFacts, checkContractProof, fetchContractProof, fetchHead } from './contract-proof.ts'
import { fetchHeader, type Rpc } from './fetch-block.ts'
import { blockOf, type Header } from './light-block.ts'
import { LightClient, type LightClientOptions, type Trace, tipOf } from './light-client.ts'
import { misbehaviour } from './misbehaviour.ts'
import type { ReceiptProof } from './receipt.ts'

export type ProverOptions = LightClientOptions & Pick<ProofSettings, 'acceptedCode'>

/** What was proved of a contract, and what would show it to a third party. */
export interface Evidence {
  readonly proof: ReceiptProof
  readonly facts: ContractFacts
}

export interface ProvedHead {
  readonly head: LogCursor
  readonly complete: Completeness
}

const nextBlockTimeoutMs = 30_000

/** Proves the state of contracts on one chain. */
export class Prover {
  readonly lightClient: LightClient
  readonly #options: ProverOptions
  readonly #evidence: Map<string, Evidence> = new Map()

  constructor(options: ProverOptions) {
    this.lightClient = new LightClient(options)
    this.#options = options
  }

  /** From when the contract's head was last seen to move. */
  evidence(contract: string): Evidence | undefined {
    return this.#evidence.get(contract)
  }

  /** Proves a log's head at the end of a recent block, no earlier than `height`. Its state is in the next header. */
  async proveHead(node: Rpc, contract: string, height = 0): Promise<ProvedHead> {
    const giveUp = performance.now() + nextBlockTimeoutMs
    for (let pauseMs = 40, misses = 0; ; pauseMs = Math.min(pauseMs * 1.2, 500)) {
      const trace = await this.lightClient.latest(node)
      if (tipOf(trace).height > height) {
        try {
          return await this.#proveAt(node, contract, trace)
        } catch (error) {
          // A node that keeps only its last states can drop this one between two requests.
          if (!(error instanceof ForaError && error.code === 'no_proof') || ++misses === 3) throw error
        }
      } else if (performance.now() > giveUp) {
        const message = `The node shows no block after ${tipOf(trace).height}, so its answer cannot be proved yet.`
        throw new ForaError('unavailable', 'stale_height', message)
      }
      await sleep(pauseMs)
    }
  }

  async #proveAt(node: Rpc, contract: string, trace: Trace): Promise<ProvedHead> {
    const { header } = tipOf(trace).data
    const [head, before] = await Promise.all([this.#head(node, contract, trace), headerBefore(node, header)])
    const trust = this.#options.checkpoint === 'first-use' ? 'first-use' : 'proved'
    return { head, complete: { ...before, trust } }
  }

  /** The code and the admin are proved again whenever the log has grown, since only then can they have done harm. */
  async #head(node: Rpc, contract: string, trace: Trace): Promise<LogCursor> {
    const { header } = tipOf(trace).data
    const known = this.#evidence.get(contract)?.facts.head
    if (known !== undefined && (await fetchHead(node, contract, header))?.hash === known.hash) return known
    const proof = await fetchContractProof(node, contract, header)
    if (proof === undefined) {
      throw new ForaError('unavailable', 'no_proof', `The node gave no proof that ${contract} keeps a log.`)
    }
    const facts = checkContractProof(proof, contract, header, this.#options.acceptedCode)
    this.#evidence.set(contract, { proof: { headers: trace.map(({ data }) => data), contract: proof }, facts })
    return facts.head
  }
}

/** The block whose state a header holds. The header names its hash, so it needs no signatures. */
async function headerBefore(node: Rpc, header: Header): Promise<Omit<Completeness, 'trust'>> {
  const before = await fetchHeader(node, Number(header.height) - 1)
  if (headerHash(before.header) !== header.last_block_id.hash) {
    throw misbehaviour(
      'forged_header',
      `Header ${before.header.height} is forged: header ${header.height} names another.`,
    )
  }
  return blockOf(before)
}
