import { bytesToHex } from '@noble/hashes/utils.js'
import * as z from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Block } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'
import { decodeBase64 } from './bytes.ts'
import { catchUpPausesMs, JsonRpc, type RpcOptions } from './json-rpc.ts'

export const decimalSchema = z
  .string()
  .regex(/^\d{1,15}$/)
  .transform(Number)

const statusSchema = z.object({
  node_info: z.object({ network: z.string(), version: z.string().max(100).default('') }),
  sync_info: z.object({
    latest_block_height: decimalSchema,
    latest_block_time: z.iso.datetime({ offset: true }),
    catching_up: z.boolean(),
  }),
})

const abciSchema = z.object({
  response: z.object({
    code: z.int().default(0),
    log: z.string().default(''),
    value: z.string().nullish(),
    height: decimalSchema.default(0),
  }),
})

/** How Fora's embedded chain ends its version. It has no proofs, and need make no empty blocks. */
export const embeddedMark = '-fora-embedded'

export interface NodeStatus extends Block {
  readonly chainId: string
  readonly catchingUp: boolean
  /** CometBFT's. */
  readonly version: string
}

/** One gRPC method of the chain's application, as ABCI carries it. */
export interface Query<Answer> {
  readonly path: string
  readonly request: Uint8Array
  decode(value: Uint8Array): Answer
  /** Knows the errors that are the chain's verdict. Any other is taken for the node's own trouble. */
  explain?(log: string): ForaError | undefined
}

export interface Answered<Answer> {
  readonly answer: Answer
  /** The block at whose end the query ran. */
  readonly height: number
}

/** What a node knows of the others. It keeps a reader from going back in time. */
export interface Standing extends RpcOptions {
  floor(): number
  raise(height: number): void
}

/** What the SDK's baseapp says while it lacks a block's state, also for a moment during each commit. */
const stateMissing =
  /wait for first block|height in the future|did not contain latest block height|failed to load state|version does not exist|proof is unexpectedly empty/

/** One node, whose answers are parsed but not believed. */
export class ChainNode extends JsonRpc {
  readonly #standing: Standing | undefined
  #isEmbedded = false

  constructor(url: string, timeoutMs: number, standing?: Standing) {
    super(url, timeoutMs, standing)
    this.#standing = standing
  }

  /** By its last status. */
  get isEmbedded(): boolean {
    return this.#isEmbedded
  }

  /** A query of a recent state that the node lacks is asked again. An old one it has pruned. */
  override async call(method: string, params: Record<string, unknown>): Promise<unknown> {
    let answer = await super.call(method, params)
    if (method !== 'abci_query' || Number(params.height) < (this.#standing?.floor() ?? 0) - 2) return answer
    for (const pauseMs of catchUpPausesMs) {
      const log = (answer as { response?: { log?: unknown } }).response?.log
      if (typeof log !== 'string' || log.includes('wasm contract failed') || !stateMissing.test(log)) break
      await this.pause(pauseMs)
      answer = await super.call(method, params)
    }
    return answer
  }

  async status(): Promise<NodeStatus> {
    const { node_info: node, sync_info: sync } = this.parse(statusSchema, await this.call('status', {}), 'status')
    const { network: chainId, version } = node
    this.#isEmbedded = version.endsWith(embeddedMark)
    const time = instantOf(Date.parse(sync.latest_block_time))
    return { chainId, version, height: sync.latest_block_height, time, catchingUp: sync.catching_up }
  }

  async latest(): Promise<Block> {
    const { height, time } = await this.current(() => this.status())
    return { height, time }
  }

  /** Always of the latest state: nodes prune the others. */
  async ask<Answer>(query: Query<Answer>): Promise<Answered<Answer>> {
    const params = { path: query.path, data: bytesToHex(query.request), prove: false }
    const { code, log, value, height } = await this.current(
      async () => this.parse(abciSchema, await this.call('abci_query', params), 'answer').response,
    )
    if (code !== 0) {
      const message = `The node ${this.name} could not answer ${query.path}: ${quoted(log)}.`
      throw query.explain?.(log) ?? new ForaError('unavailable', 'query_unanswered', message)
    }
    // A node that lacks the state answers with nothing at all, which must not pass for "there is none".
    if (height === 0) throw this.malformed('answer', 'it is empty')
    try {
      return { answer: query.decode(decodeBase64(value ?? '')), height }
    } catch {
      throw this.malformed('answer', value ? 'it cannot be decoded' : 'it is empty')
    }
  }

  /** Undefined if the chain has no such query, as where it lacks the module. */
  async askIfKnown<Answer>(query: Query<Answer>): Promise<Answer | undefined> {
    try {
      return (await this.ask(query)).answer
    } catch (error) {
      if (error instanceof ForaError && error.code === 'query_unanswered') return undefined
      throw error
    }
  }

  /** Asks until the answer is no older than any that had arrived before the question. Some errors carry no height. */
  async current<T extends { readonly height: number }>(ask: () => Promise<T>): Promise<T> {
    const floor = this.#standing?.floor() ?? 0
    let answer = await ask()
    for (let tries = 0; answer.height !== 0 && answer.height < floor; tries++) {
      const pauseMs = catchUpPausesMs[tries]
      if (pauseMs === undefined) {
        const message = `The node ${this.name} is behind: at block ${answer.height}, when ${floor} has been seen.`
        throw new ForaError('unavailable', 'node_behind', message)
      }
      await this.pause(pauseMs)
      answer = await ask()
    }
    if (answer.height !== 0) this.#standing?.raise(answer.height)
    return answer
  }

  parse<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
    const result = schema.safeParse(value)
    if (!result.success) throw this.malformed(what, z.prettifyError(result.error).slice(0, 200))
    return result.data
  }

  malformed(what: string, why: string): ForaError {
    return new ForaError('unavailable', 'malformed_answer', `The node ${this.name} gave a useless ${what}: ${why}.`)
  }
}
