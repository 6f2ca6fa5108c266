import { utf8ToBytes } from '@noble/hashes/utils.js'
import type { z } from 'zod'
import { limits } from '../../protocol/limits.ts'
import { signRequest } from '../../protocol/requests/signed-request.ts'
import type { HostRequest } from '../hosts.ts'
import type { Identity } from '../identity.ts'
import type { CommunityConnection } from './participant.ts'

export interface Call {
  /** Signs the request. */
  readonly as?: Identity
  readonly query?: Readonly<Record<string, string | number | undefined>>
  /** Makes it a POST: of a file, or of JSON. */
  readonly body?: Uint8Array | object
}

/** Calls one host. A path without a leading slash lies under the community's. */
export class HostCalls {
  readonly origin: string
  readonly #community: CommunityConnection
  readonly #underWay: Set<AbortController> = new Set()
  #abandoned = false

  constructor(community: CommunityConnection, origin: string) {
    this.#community = community
    this.origin = origin
  }

  json<T>(path: string, schema: z.ZodType<T>, call: Call = {}): Promise<T> {
    const { hosts } = this.#community.access
    return this.#send(path, call, limits.fetchMs.value, (target, init) => hosts.json(this.origin, target, schema, init))
  }

  file(path: string, call: Call = {}): Promise<Uint8Array> {
    const { hosts } = this.#community.access
    return this.#send(path, call, limits.imageMs.value, (target, init) => hosts.bytes(this.origin, target, init))
  }

  /** Ends the calls under way, and fails all later ones. */
  abandon(): void {
    this.#abandoned = true
    for (const controller of this.#underWay) controller.abort(new Error('it is far slower than the other hosts'))
  }

  async #send<T>(
    path: string,
    { as, query = {}, body: content }: Call,
    timeoutMs: number,
    send: (target: string, init: HostRequest) => Promise<T>,
  ): Promise<T> {
    const { did } = this.#community
    const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]))
    const search = given.length === 0 ? '' : `?${new URLSearchParams(given)}`
    const target = (path.startsWith('/') ? path : `/api/v1/communities/${did}/${path}`) + search
    const isFile = content instanceof Uint8Array
    const body = isFile || content === undefined ? content : utf8ToBytes(JSON.stringify(content))
    const method = body === undefined ? 'GET' : 'POST'
    const headers = {
      ...(body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
      ...(as && (await signRequest({ method, url: this.origin + target, body }, as, Date.now()))),
    }
    const controller = new AbortController()
    const timer = setTimeout(() => controller.abort(new Error(`no answer in ${timeoutMs / 1000} seconds`)), timeoutMs)
    this.#underWay.add(controller)
    if (this.#abandoned) this.abandon()
    try {
      return await send(target, { method, headers, body: body as BodyInit | undefined, signal: controller.signal })
    } finally {
      clearTimeout(timer)
      this.#underWay.delete(controller)
    }
  }
}
