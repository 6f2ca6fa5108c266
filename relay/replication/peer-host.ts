import type { z } from 'zod'
import type { Did } from '../../protocol/did.ts'
import { ForaError, fromProblem } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { outcomesSchema } from '../../protocol/objects/answers.ts'
import { readJson } from '../../protocol/read-json.ts'
import { imageUrl } from '../media/urls.ts'
import type { Network } from '../network/network.ts'
import type { Position } from '../posts/storage/objects.ts'
import type { SealingKey } from './sealing.ts'
import { fetchedSchema, type PeerList, peersSchema, type RangeQuestion, type Ranges, rangesSchema } from './wire.ts'

/** Calls another host about one community. Its answers are checked for size and shape, and believed no further. */
export class PeerHost {
  readonly origin: string
  readonly #network: Pick<Network, 'request'>
  readonly #base: string
  readonly #key: SealingKey | undefined

  constructor(network: Pick<Network, 'request'>, origin: string, community: Did, key?: SealingKey) {
    this.origin = origin
    this.#network = network
    this.#key = key
    this.#base = `${origin}/api/v1/communities/${community}/replication`
  }

  list(): Promise<PeerList> {
    return this.#call('peers', undefined, peersSchema)
  }

  announce(origin: string, signal: AbortSignal): Promise<PeerList> {
    return this.#call('peers', JSON.stringify({ origin }), peersSchema, signal)
  }

  compare(ranges: readonly RangeQuestion[], signal?: AbortSignal): Promise<Ranges> {
    return this.#call('ranges', JSON.stringify({ ranges }), rangesSchema, signal)
  }

  async fetch(positions: readonly Position[], signal?: AbortSignal): Promise<z.infer<typeof fetchedSchema>> {
    const question = JSON.stringify({ positions, key: await this.#key?.publicKey() })
    const { covered, objects, sealed } = await this.#call('fetch', question, fetchedSchema, signal)
    const closed = sealed === undefined ? [] : ((await this.#key?.open(sealed)) ?? [])
    return { covered, objects: [...objects, ...closed] }
  }

  /** Takes the objects as the JSON in which they are stored. */
  async push(activities: readonly string[], signal?: AbortSignal): Promise<void> {
    await this.#call('objects', `{"objects":[${activities.join()}]}`, outcomesSchema, signal)
  }

  async image(hash: string, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const question = {
      maxBytes: limits.imageBytes.value,
      timeoutMs: limits.imageMs.value,
      followRedirects: false,
      signal,
    }
    const { status, body } = await this.#network.request(imageUrl(this.origin, hash), question)
    return status === 200 ? body : undefined
  }

  async #call<T>(path: string, body: string | undefined, schema: z.ZodType<T>, signal?: AbortSignal): Promise<T> {
    const answer = await this.#network.request(`${this.#base}/${path}`, {
      ...(body === undefined ? {} : { method: 'POST', body, headers: { 'content-type': 'application/json' } }),
      maxBytes: limits.batchBytes.value,
      followRedirects: false,
      signal,
    })
    const value = readJson(answer.body)
    if (answer.status !== 200) {
      const { kind, code, message } = fromProblem(answer.status, value)
      throw new ForaError(kind, code, `${this.origin} refused: ${message.slice(0, 300)}`)
    }
    const parsed = schema.safeParse(value)
    if (parsed.success) return parsed.data
    throw new ForaError('untrustworthy', 'bad_peer', `${this.origin} does not answer as a Fora host does.`)
  }
}
