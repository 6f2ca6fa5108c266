import { setTimeout as sleep } from 'node:timers/promises'
import { z } from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Block } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'
import { JsonRpc } from './json-rpc.ts'

export const decimalSchema = z
  .string()
  .regex(/^\d{1,15}$/)
  .transform(Number)

const statusSchema = z.object({
  node_info: z.object({ network: z.string() }),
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

export interface NodeStatus extends Block {
  readonly chainId: string
  readonly catchingUp: boolean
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

/** Keeps a reader from going back in time. */
export interface Watermark {
  floor(): number
  raise(height: number): void
}

/** Behind one URL may stand nodes at different heights, so asking again at once often helps. */
const catchUpPausesMs: readonly number[] = [0, 0, 20, 50, 100, 200, 400, 800]

/** One node, whose answers are parsed but not believed. */
export class ChainNode extends JsonRpc {
  readonly #watermark: Watermark | undefined

  constructor(url: string, timeoutMs: number, watermark?: Watermark) {
    super(url, timeoutMs)
    this.#watermark = watermark
  }

  async status(): Promise<NodeStatus> {
    const { node_info: node, sync_info: sync } = this.parse(statusSchema, await this.call('status', {}), 'status')
    const time = instantOf(Date.parse(sync.latest_block_time))
    return { chainId: node.network, height: sync.latest_block_height, time, catchingUp: sync.catching_up }
  }

  async latest(): Promise<Block> {
    const { height, time } = await this.#current(() => this.status())
    return { height, time }
  }

  /** Always of the latest state: nodes prune the others. */
  async ask<Answer>(query: Query<Answer>): Promise<Answered<Answer>> {
    const params = { path: query.path, data: Buffer.from(query.request).toString('hex'), prove: false }
    const { code, log, value, height } = await this.#current(
      async () => this.parse(abciSchema, await this.call('abci_query', params), 'answer').response,
    )
    if (code !== 0) {
      const message = `The node ${this.name} could not answer ${query.path}: ${quoted(log)}.`
      throw query.explain?.(log) ?? new ForaError('unavailable', 'query_unanswered', message)
    }
    // A node that lacks the state answers with nothing at all, which must not pass for "there is none".
    if (height === 0) throw this.malformed('answer', 'it is empty')
    try {
      return { answer: query.decode(Buffer.from(value ?? '', 'base64')), height }
    } catch {
      throw this.malformed('answer', value ? 'it cannot be decoded' : 'it is empty')
    }
  }

  parse<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
    const result = schema.safeParse(value)
    if (!result.success) throw this.malformed(what, z.prettifyError(result.error).slice(0, 200))
    return result.data
  }

  malformed(what: string, why: string): ForaError {
    return new ForaError('unavailable', 'malformed_answer', `The node ${this.name} gave a useless ${what}: ${why}.`)
  }

  /** Asks until the answer is no older than any that had arrived before the question. Some errors carry no height. */
  async #current<T extends { readonly height: number }>(ask: () => Promise<T>): Promise<T> {
    const floor = this.#watermark?.floor() ?? 0
    let answer = await ask()
    for (let tries = 0; answer.height !== 0 && answer.height < floor; tries++) {
      const pauseMs = catchUpPausesMs[tries]
      if (pauseMs === undefined) {
        const message = `The node ${this.name} is behind: at block ${answer.height}, when ${floor} has been seen.`
        throw new ForaError('unavailable', 'node_behind', message)
      }
      await sleep(pauseMs)
      answer = await ask()
    }
    if (answer.height !== 0) this.#watermark?.raise(answer.height)
    return answer
  }
}
