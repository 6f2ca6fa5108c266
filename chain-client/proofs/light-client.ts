import { ForaError, messageOf } from '../../protocol/errors.ts'
import { type Clock, formatDuration, formatInstant, instantOf, type Seconds } from '../../protocol/time.ts'
import { defaultMaxBlockAge, defaultTrustingPeriod, type ProofSettings, parseCheckpoint } from '../config/checkpoint.ts'
import { fetchHeader, type Rpc, withValidators } from './fetch-block.ts'
import { blockOf, type LightBlock, type SignedHeader } from './light-block.ts'
import { misbehaviour } from './misbehaviour.ts'
import { SignedBlock } from './signed-block.ts'

/** Keeps what a light client has verified, so that it outlives the trusting period of its checkpoint. */
export interface TrustStore {
  load(chain: string, checkpoint: string): readonly LightBlock[] | undefined
  save(chain: string, checkpoint: string, trace: readonly LightBlock[]): void
}

export interface LightClientOptions extends Omit<ProofSettings, 'acceptedCode'> {
  /** As the chain's headers have it today. */
  readonly chainId: string
  readonly checkpoint: string
  readonly now: Clock
  readonly store?: TrustStore
}

/** From the checkpoint to a recent block, each following from the one before. */
export type Trace = readonly [SignedBlock, ...SignedBlock[]]

export const tipOf = (trace: Trace): SignedBlock => trace.at(-1) as SignedBlock

const maxClockDrift: Seconds = 30

/** Follows a chain's headers from a checkpoint, through changes of validators, believing no node. */
export class LightClient {
  readonly trustingPeriod: Seconds
  readonly #options: LightClientOptions
  #trace: Trace | undefined
  #savedAt = Number.NEGATIVE_INFINITY

  constructor(options: LightClientOptions) {
    this.#options = options
    this.trustingPeriod = options.trustingPeriod ?? defaultTrustingPeriod
  }

  /** Verifies the block that a node calls its latest. */
  async latest(node: Rpc): Promise<Trace> {
    // Taken before the node is asked, so that a concurrent call cannot make an honest answer look old.
    const trace = this.#trace ?? this.#restore() ?? (await this.#anchor(node))
    const tip = tipOf(trace)
    this.#checkUnexpired(tip, trace.length === 1)
    const signed = await fetchHeader(node)
    const { height } = blockOf(signed)
    this.#checkRecent(signed)
    if (height < tip.height) {
      const behind = `The node calls block ${height} the latest, but block ${tip.height} is known: it is stale.`
      // Honest nodes trail one another by a block or two, which is no reason to shun them.
      throw new ForaError('unavailable', 'stale_height', behind)
    }
    if (height === tip.height) {
      this.#checkRecent(tip.data)
      return this.#keep(trace)
    }
    return this.#keep(await this.#advance(node, trace, await this.#check(node, signed, tip)))
  }

  async #check(node: Rpc, signed: SignedHeader, known?: SignedBlock): Promise<SignedBlock> {
    return new SignedBlock(await withValidators(node, signed, known?.data), this.#options.chainId)
  }

  /** Skips to the target where enough validators stayed, and else goes by way of the block halfway. */
  async #advance(node: Rpc, trace: Trace, target: SignedBlock): Promise<Trace> {
    const tip = tipOf(trace)
    if (target.follows(tip, this.trustingPeriod)) {
      const tipIsNeeded = trace.length === 1 || !target.follows(trace.at(-2) as SignedBlock, this.trustingPeriod)
      return [trace[0], ...trace.slice(1, tipIsNeeded ? undefined : -1), target]
    }
    if (target.height === tip.height + 1) {
      const reason = `it was not signed by the validators that header ${tip.height} named`
      throw misbehaviour('forged_header', `Header ${target.height} is forged: ${reason}.`)
    }
    const halfway = await this.#check(node, await fetchHeader(node, Math.floor((tip.height + target.height) / 2)), tip)
    return this.#advance(node, await this.#advance(node, trace, halfway), target)
  }

  async #anchor(node: Rpc): Promise<Trace> {
    const { checkpoint } = this.#options
    if (checkpoint === 'first-use') {
      const signed = await fetchHeader(node)
      this.#checkRecent(signed)
      const block = await this.#check(node, signed)
      // Of two first uses at once, one has to win.
      return this.#trace ?? this.#keep([block])
    }
    const { height, hash } = parseCheckpoint(checkpoint)
    const signed = await fetchHeader(node, height).catch((error: unknown) => {
      if (error instanceof ForaError && error.kind === 'untrustworthy') throw error
      const advice = 'If it has pruned that block, configure a later checkpoint.'
      const message = `The node did not give block ${height}, the checkpoint (${messageOf(error)}). ${advice}`
      throw new ForaError('unavailable', 'checkpoint_unavailable', message, { cause: error })
    })
    const block = await this.#check(node, signed)
    if (block.hash !== hash) {
      const advice = 'Either the node is on another chain or the checkpoint is mistyped.'
      throw misbehaviour(
        'wrong_checkpoint',
        `The node's block ${height} has the hash ${block.hash}, not the checkpoint's. ${advice}`,
      )
    }
    return [block]
  }

  #restore(): Trace | undefined {
    const { store, chainId, checkpoint } = this.#options
    const [first, ...rest] = (store?.load(chainId, checkpoint) ?? []).map((data) => new SignedBlock(data, chainId))
    if (first !== undefined) this.#trace = [first, ...rest]
    return this.#trace
  }

  #keep(trace: Trace): Trace {
    const { store, chainId, checkpoint } = this.#options
    const tip = tipOf(trace)
    if (this.#trace !== undefined && tip.height < tipOf(this.#trace).height) return trace
    this.#trace = trace
    // A restart then costs at most a hundredth of the trusting period, and most blocks cost no write.
    if (tip.time - this.#savedAt >= this.trustingPeriod / 100) {
      const blocks = trace.map(({ data }) => data)
      store?.save(chainId, checkpoint, blocks)
      this.#savedAt = tip.time
    }
    return trace
  }

  /** After the trusting period a block's validators may have withdrawn their stake, and could sign anything. */
  #checkUnexpired(tip: SignedBlock, isCheckpoint: boolean): void {
    if (instantOf(this.#options.now()) < tip.time + this.trustingPeriod) return
    const what = `${isCheckpoint ? 'The checkpoint' : 'The last verified header'} of ${this.#options.chainId}`
    throw new ForaError(
      'refused',
      'checkpoint_expired',
      `${what} has expired: block ${tip.height} of ${formatInstant(tip.time)} is older than the trusting period of ` +
        `${formatDuration(this.trustingPeriod)}. Configure a new one; \`fora checkpoint\` prints it.`,
    )
  }

  #checkRecent(signed: SignedHeader): void {
    const { height, time } = blockOf(signed)
    const age = instantOf(this.#options.now()) - time
    if (-age > maxClockDrift) {
      const ahead = formatDuration(-age, 2)
      throw misbehaviour(
        'future_header',
        `Header ${height} is dated ${ahead} in the future. Is this machine's clock right?`,
      )
    }
    if (age > (this.#options.maxBlockAge ?? defaultMaxBlockAge)) {
      const stale = `The node calls block ${height} the latest, but it is ${formatDuration(age, 2)} old`
      throw misbehaviour('stale_height', `${stale}: the node is stale, or the chain has halted.`)
    }
  }
}
