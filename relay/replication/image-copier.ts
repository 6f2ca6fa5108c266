import { LRUCache } from 'lru-cache'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hour } from '../../protocol/time.ts'
import type { Images } from '../media/images.ts'
import type { Community } from '../watcher/communities.ts'
import type { PeerHost } from './peer-host.ts'

/** The images being asked for, each with whom to wake if that fails. Shared, so that a file is downloaded once. */
export type Downloads = Map<string, Set<() => void>>

export interface CopierParts {
  readonly images: Images
  readonly downloads: Downloads
  /** The pause after a first miss. It doubles with each further one. */
  readonly restMs: number
  readonly wake: () => void
}

/** Passing over an image costs this share of asking for it. */
const skipCost = 1 / 16

/** Asks one peer for the images that shown posts name and this host lacks. */
export class ImageCopier {
  readonly #parts: CopierParts
  readonly #community: Community
  readonly #peer: PeerHost
  readonly #misses: LRUCache<string, { readonly due: number; readonly restMs: number }>
  #after = ''

  constructor(parts: CopierParts, community: Community, peer: PeerHost) {
    this.#parts = parts
    this.#community = community
    this.#peer = peer
    this.#misses = new LRUCache({ maxSize: 10_000, sizeCalculation: () => 1 })
  }

  /** Stops after a run of misses and goes on from there next time, so that lost images cannot hide others. */
  async run(listed: boolean, signal: AbortSignal): Promise<void> {
    const { images, downloads, wake } = this.#parts
    for (let idle = 0; idle < limits.peerIdleRequests.value && !signal.aborted; idle += skipCost) {
      const missing = images.nextMissing(this.#community, this.#after)
      this.#after = missing?.hash ?? ''
      if (missing === undefined) return
      const { hash, author } = missing
      const isResting = (this.#misses.get(hash)?.due ?? 0) > performance.now()
      if (isResting || downloads.get(hash)?.add(wake)) continue
      idle = (await this.#copy(hash, listed ? undefined : author, signal)) ? 0 : idle + 1
    }
  }

  async #copy(hash: string, chargeTo: string | undefined, signal: AbortSignal): Promise<boolean> {
    const { images, downloads } = this.#parts
    const waiting = new Set<() => void>()
    downloads.set(hash, waiting)
    try {
      const bytes = await this.#peer.image(hash, signal)
      return bytes !== undefined && images.add(bytes, { expected: hash, chargeTo }).hash === hash
    } catch (error) {
      if (error instanceof ForaError && error.kind === 'rateLimited') return false
      throw error
    } finally {
      const restMs = Math.min(2 * (this.#misses.get(hash)?.restMs ?? this.#parts.restMs / 2), hour * 1000)
      this.#misses.set(hash, { restMs, due: performance.now() + restMs })
      downloads.delete(hash)
      for (const wake of waiting) wake()
    }
  }
}
