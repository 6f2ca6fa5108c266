import { ForaError, messageOf } from '../../protocol/errors.ts'
import { type Clock, day, formatDuration, formatInstant, instantOf, type Seconds } from '../../protocol/time.ts'
import {
  defaultTrustingPeriod,
  overdueAfter,
  type ProofSettings,
  parseCheckpoint,
  trustingPeriodFor,
} from '../config/checkpoint.ts'
import { fetchHeader, type Rpc, withValidators } from './fetch-block.ts'
import { blockOf, type LightBlock, type SignedHeader } from './light-block.ts'
import { misbehaviour } from './misbehaviour.ts'
import { SignedBlock } from './signed-block.ts'

/** Keeps what a light client has verified, so that it outlives the trusting period of its checkpoint. */
export interface TrustStore {
  load(chain: string, checkpoint: string): readonly LightBlock[] | undefined
  save(chain: string, checkpoint: string, trace: readonly LightBlock[]): void
}

export interface LightClientOptions<Node extends Rpc = Rpc> extends Omit<ProofSettings, 'acceptedCode'> {
  /** As the chain's headers have it today. */
  readonly chainId: string
  readonly checkpoint: string
  readonly now: Clock
  readonly store?: TrustStore
  /** The chain's unbonding time, on a node's word. It can only shorten the trusting period. */
  unbondingOf?(node: Node): Promise<Seconds | undefined>
  /** Hears of each new latest block. */
  onTip?(height: number): void
}

/** From the checkpoint to a recent block, each following from the one before. */
export type Trace = readonly [SignedBlock, ...SignedBlock[]]

export const tipOf = (trace: Trace): SignedBlock => trace.at(-1) as SignedBlock

/** A node calls a block the latest that is behind a known one. Honest nodes trail one another by a block or two. */
export class StaleHeight extends ForaError {
  readonly height: number

  constructor(height: number, known: number) {
    const message = `The node calls block ${height} the latest, but block ${known} is known: it is stale.`
    super('unavailable', 'stale_height', message)
    this.height = height
  }
}

const maxClockDrift: Seconds = 30

/** Follows a chain's headers from a checkpoint, through changes of validators, believing no node. */
export class LightClient<Node extends Rpc = Rpc> {
  readonly #options: LightClientOptions<Node>
  /** The most that it can be. */
  readonly #trustingPeriod: Seconds
  readonly #periods: Map<Node, { readonly period: Seconds; readonly at: number }> = new Map()
  #trace: Trace | undefined
  #saved: SignedBlock | undefined

  constructor(options: LightClientOptions<Node>) {
    this.#options = options
    this.#trustingPeriod = options.trustingPeriod ?? defaultTrustingPeriod
  }

  /** Up to the latest block verified so far. */
  get trace(): Trace | undefined {
    return this.#trace ?? this.#restore()
  }

  /** Whether a later block should have come by now. */
  isOverdue({ time }: { readonly time: number }): boolean {
    return instantOf(this.#options.now()) - time > overdueAfter(this.#options)
  }

  /** Verifies the block that a node calls its latest, however old it is. */
  async latest(node: Node): Promise<Trace> {
    // Taken before the node is asked, so that a concurrent call cannot make an honest answer look old.
    const trace = this.trace ?? (await this.#anchor(node))
    const tip = tipOf(trace)
    const signed = await fetchHeader(node)
    const { height } = blockOf(signed)
    if (height < tip.height) throw new StaleHeight(height, tip.height)
    // A block that is known by its hash needs nobody's signature, so it never expires.
    return this.#keep(height === tip.height ? trace : await this.#extend(node, trace, signed))
  }

  /** Verifies the block at a height. Undefined if it lies before all that can still be trusted. */
  async at(node: Node, height: number): Promise<Trace | undefined> {
    const trace = this.trace ?? (await this.#anchor(node))
    const [first, ...rest] = trace.filter((block) => block.height <= height)
    if (first === undefined) return undefined
    const before: Trace = [first, ...rest]
    if (tipOf(before).height === height) return before
    if (before.length < trace.length && this.#isExpired(tipOf(before), await this.#periodOf(node))) return undefined
    return this.#keep(await this.#extend(node, before, await fetchHeader(node, height)))
  }

  /** Verifies the last of some headers that came without a node, by way of the others. */
  adopt(headers: readonly LightBlock[]): Trace {
    const { chainId, checkpoint } = this.#options
    const blocks = headers.map((data) => new SignedBlock(data, chainId)).sort((a, b) => a.height - b.height)
    const target = blocks.at(-1) as SignedBlock
    this.#checkNotFuture(target.data)
    const pinned = checkpoint === 'first-use' ? undefined : parseCheckpoint(checkpoint)
    const known = this.trace ?? blocks.filter(({ hash }) => hash === pinned?.hash)
    const [first, ...rest] = known.filter(({ height }) => height <= target.height)
    const advice = `Look up the hash of block ${target.height} at a source you trust, and pass --checkpoint ${target.height}:<hash>.`
    if (first === undefined) {
      throw new ForaError('unavailable', 'other_checkpoint', `Its proof does not start from your checkpoint. ${advice}`)
    }
    let trace: Trace = [first, ...rest]
    if (tipOf(trace).hash === target.hash) return this.#keep(trace)
    const period = Math.min(this.#trustingPeriod, ...[...this.#periods.values()].map(({ period }) => period))
    if (this.#isExpired(tipOf(trace), period)) throw this.#expired('unavailable', trace, period, advice)
    while (tipOf(trace) !== target) {
      const tip = tipOf(trace)
      if (tip.height === target.height)
        throw misbehaviour('forged_header', `Header ${tip.height} is not the known one.`)
      const next = blocks.findLast((block) => block.height > tip.height && block.follows(tip, period))
      if (next === undefined) {
        const message = `Its header ${target.height} cannot be shown to follow from block ${tip.height}. ${advice}`
        throw new ForaError('unavailable', 'other_checkpoint', message)
      }
      trace = withTip(trace, next, period)
    }
    return this.#keep(trace)
  }

  /** Stores the latest block now. After a halt as long as the trusting period, only its hash still proves anything. */
  save(): void {
    const { store, chainId, checkpoint } = this.#options
    if (this.#trace === undefined || tipOf(this.#trace) === this.#saved) return
    const blocks = this.#trace.map(({ data }) => data)
    store?.save(chainId, checkpoint, blocks)
    this.#saved = tipOf(this.#trace)
  }

  async #extend(node: Node, trace: Trace, signed: SignedHeader): Promise<Trace> {
    const tip = tipOf(trace)
    const advice = 'Configure a new one; `fora checkpoint` prints it, also of a chain that has stopped.'
    if (this.#isExpired(tip, this.#trustingPeriod)) throw this.#expired('refused', trace, this.#trustingPeriod, advice)
    const period = await this.#periodOf(node)
    // This rests on one node's word, so the next is asked too.
    if (this.#isExpired(tip, period)) throw this.#expired('unavailable', trace, period, advice)
    this.#checkNotFuture(signed)
    return this.#advance(node, trace, await this.#check(node, signed, tip), period)
  }

  async #check(node: Node, signed: SignedHeader, known?: SignedBlock): Promise<SignedBlock> {
    return new SignedBlock(await withValidators(node, signed, known?.data), this.#options.chainId)
  }

  /** Skips to the target where enough validators stayed, and else goes by way of the block halfway. */
  async #advance(node: Node, trace: Trace, target: SignedBlock, period: Seconds): Promise<Trace> {
    const tip = tipOf(trace)
    if (target.follows(tip, period)) return withTip(trace, target, period)
    if (target.height === tip.height + 1) {
      const reason = `it was not signed by the validators that header ${tip.height} named`
      throw misbehaviour('forged_header', `Header ${target.height} is forged: ${reason}.`)
    }
    const halfway = await this.#check(node, await fetchHeader(node, Math.floor((tip.height + target.height) / 2)), tip)
    return this.#advance(node, await this.#advance(node, trace, halfway, period), target, period)
  }

  async #anchor(node: Node): Promise<Trace> {
    const { checkpoint } = this.#options
    if (checkpoint === 'first-use') {
      const signed = await fetchHeader(node)
      this.#checkNotFuture(signed)
      const block = await this.#check(node, signed)
      // Of two first uses at once, one has to win.
      return this.#trace ?? this.#keep([block])
    }
    const { height, hash } = parseCheckpoint(checkpoint)
    const signed = await fetchHeader(node, height).catch((error: unknown) => {
      if (!(error instanceof ForaError) || error.code !== 'rpc_error') throw error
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
    const { store, chainId, checkpoint, onTip } = this.#options
    const [first, ...rest] = (store?.load(chainId, checkpoint) ?? []).map((data) => new SignedBlock(data, chainId))
    if (first === undefined) return undefined
    this.#trace = [first, ...rest]
    onTip?.(tipOf(this.#trace).height)
    return this.#trace
  }

  #keep(trace: Trace): Trace {
    const tip = tipOf(trace)
    if (this.#trace !== undefined && tip.height < tipOf(this.#trace).height) return trace
    this.#trace = trace
    this.#options.onTip?.(tip.height)
    // A restart then costs at most a hundredth of the trusting period, and most blocks cost no write.
    const isDue = this.#saved === undefined || tip.time - this.#saved.time >= this.#trustingPeriod / 100
    if (isDue || this.isOverdue(tip)) this.save()
    return trace
  }

  async #periodOf(node: Node): Promise<Seconds> {
    const known = this.#periods.get(node)
    if (known !== undefined && performance.now() - known.at < day * 1000) return known.period
    const period = trustingPeriodFor(await this.#options.unbondingOf?.(node), this.#trustingPeriod)
    this.#periods.set(node, { period, at: performance.now() })
    return period
  }

  /** After the trusting period a block's validators may have withdrawn their stake, and could sign anything. */
  #isExpired({ time }: SignedBlock, period: Seconds): boolean {
    return instantOf(this.#options.now()) >= time + period
  }

  #expired(kind: 'refused' | 'unavailable', trace: Trace, period: Seconds, advice: string): ForaError {
    const { height, time } = tipOf(trace)
    const what = `${trace.length === 1 ? 'The checkpoint' : 'The last verified header'} of ${this.#options.chainId}`
    const age = `block ${height} of ${formatInstant(time)} is older than the trusting period of ${formatDuration(period)}`
    return new ForaError(kind, 'checkpoint_expired', `${what} has expired: ${age}. ${advice}`)
  }

  #checkNotFuture(signed: SignedHeader): void {
    const { height, time } = blockOf(signed)
    const ahead = time - instantOf(this.#options.now())
    if (ahead <= maxClockDrift) return
    const message = `Header ${height} is dated ${formatDuration(ahead, 2)} in the future. Is this machine's clock right?`
    throw misbehaviour('future_header', message)
  }
}

/** The former tip is dropped where the new one follows without it. */
function withTip(trace: Trace, target: SignedBlock, period: Seconds): Trace {
  const tipIsNeeded = trace.length === 1 || !target.follows(trace.at(-2) as SignedBlock, period)
  return [trace[0], ...trace.slice(1, tipIsNeeded ? undefined : -1), target]
}
