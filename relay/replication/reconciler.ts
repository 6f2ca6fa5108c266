import { LRUCache } from 'lru-cache'
import { limits } from '../../protocol/limits.ts'
import type { Posts } from '../posts/posts.ts'
import type { Position } from '../posts/storage/objects.ts'
import { scopeOf } from '../posts/storage/store.ts'
import type { Community } from '../watcher/communities.ts'
import { contentsFor, readBatch } from './batch.ts'
import type { PeerHost } from './peer-host.ts'
import { digits, type RangeTree } from './range-tree.ts'
import { listSize, positionLength } from './wire.ts'

export interface Progress {
  readonly copied: number
  readonly refused: number
  /** How many objects the peer claims to hold. */
  readonly total: number
}

export interface Round {
  /** Whether the peer is a seed host or one that the operator named. */
  readonly listed: boolean
  readonly signal?: AbortSignal
  readonly onProgress?: (progress: Progress) => void
}

/** How long an object that did not take is left alone, unless the chain changes first. */
const restMs = 600_000
/** A peer that can reach this host fetches the rest itself. */
const mostOffered = 100

/** Brings one community's set of objects level with one peer's, at a cost set by their difference. */
export class Reconciler {
  readonly #posts: Pick<Posts, 'store' | 'intake'>
  readonly #community: Community
  readonly #tree: RangeTree
  readonly #peer: PeerHost
  /** Depth first, so these stay small. They outlive a round, so that a stubborn difference cannot hide later ones. */
  #ranges: string[] = []
  #wanted: Position[] = []
  readonly #tried: LRUCache<Position, true> = new LRUCache({ maxSize: 10_000, sizeCalculation: () => 1, ttl: restMs })
  /** Ranges that were looked into as both sides now have them. Some differences last: not all is given to everyone. */
  readonly #searched: LRUCache<string, true> = new LRUCache({ maxSize: 10_000, sizeCalculation: () => 1, ttl: restMs })

  constructor(posts: Pick<Posts, 'store' | 'intake'>, community: Community, tree: RangeTree, peer: PeerHost) {
    this.#posts = posts
    this.#community = community
    this.#tree = tree
    this.#peer = peer
  }

  /** What was refused may be acceptable now. */
  forgetRefusals(): void {
    this.#tried.clear()
    this.#searched.clear()
  }

  /** Ends when the sets agree, or when the peer has cost too much for what it gave. */
  run(round: Round): Promise<Progress> {
    return this.#run(round).catch((error) => {
      this.#searched.clear()
      throw error
    })
  }

  async #run({ listed, signal, onProgress }: Round): Promise<Progress> {
    const progress = { copied: 0, refused: 0, total: 0 }
    const surplus: Position[] = []
    if (this.#ranges.length + this.#wanted.length === 0) this.#ranges = ['']
    await this.#tree.warm()
    let idle = 0
    while (this.#ranges.length + this.#wanted.length > 0 && idle < limits.peerIdleRequests.value) {
      idle++
      if (this.#wanted.length === 0) {
        progress.total = await this.#compare(surplus, signal)
        continue
      }
      const { copied, refused, wasted } = await this.#copy(listed, signal)
      idle = Math.max(0, idle + wasted / 10 - copied)
      progress.copied += copied
      progress.refused += refused
      onProgress?.(progress)
    }
    await this.#offer(surplus, listed, signal)
    return progress
  }

  async #compare(surplus: Position[], signal?: AbortSignal): Promise<number> {
    const prefixes = this.#ranges.slice(0, limits.peerRanges.value)
    const { total, ranges } = await this.#peer.compare(
      prefixes.map((prefix) => this.#tree.question(prefix)),
      signal,
    )
    const noteSurplus = (prefix: string, theirs: readonly Position[]): void => {
      if (surplus.length >= mostOffered) return
      const own = this.#tree.positions(prefix, listSize)
      surplus.push(...own.filter((position) => !theirs.includes(position) && !this.#tried.has(position)))
    }
    const deeper: string[] = []
    for (const [index, prefix] of prefixes.entries()) {
      const range = ranges[index]
      if (range && 'positions' in range) {
        this.#wanted.push(...range.positions.filter((position) => position.startsWith(prefix)))
        noteSurplus(prefix, range.positions)
      } else if (range && prefix.length < positionLength) {
        for (const [part, digit] of digits.entries()) {
          const theirs = range.parts[part]
          const own = this.#tree.summary(prefix + digit).fingerprint
          const state = `${prefix}${digit} ${own} ${theirs}`
          if (theirs === own || this.#searched.has(state)) continue
          this.#searched.set(state, true)
          if (theirs === '') noteSurplus(prefix + digit, [])
          else deeper.push(prefix + digit)
        }
      }
    }
    this.#ranges.splice(0, prefixes.length, ...deeper)
    this.#wanted = this.#wanted.filter((position) => this.#isWorthAsking(position))
    return total
  }

  async #copy(listed: boolean, signal?: AbortSignal): Promise<Record<'copied' | 'refused' | 'wasted', number>> {
    // Another peer may have delivered them meanwhile.
    const positions = this.#wanted.splice(0, limits.batchObjects.value).filter((each) => this.#isWorthAsking(each))
    if (positions.length === 0) return { copied: 0, refused: 0, wasted: 0 }
    const { objects, covered } = await this.#peer.fetch(positions, signal)
    const asked = positions.slice(0, covered)
    this.#wanted.unshift(...positions.slice(covered))
    const source = { via: 'copy', sender: this.#peer.origin, listed } as const
    const outcomes = await this.#posts.intake.receive(this.#community, objects.slice(0, asked.length), source)
    const missed = asked.filter((position) => this.#isWorthAsking(position))
    for (const position of missed) this.#tried.set(position, true)
    const count = (...states: string[]): number => outcomes.filter(({ state }) => states.includes(state)).length
    const copied = Math.min(asked.length - missed.length, count('stored', 'waiting'))
    return { copied, refused: count('refused'), wasted: missed.length }
  }

  /** This is how the posts of a host that no one can reach get out. */
  async #offer(surplus: readonly Position[], listed: boolean, signal?: AbortSignal): Promise<void> {
    if (surplus.length === 0) return
    const batch = readBatch(scopeOf(this.#posts.store, this.#community), surplus.slice(0, mostOffered))
    const [activities, { covered }] = [contentsFor(batch, listed), batch]
    if (covered < surplus.length || covered === mostOffered) this.#searched.clear()
    if (activities.length > 0) await this.#peer.push(activities, signal)
    for (const position of surplus.slice(0, covered)) this.#tried.set(position, true)
  }

  #isWorthAsking(position: Position): boolean {
    return !this.#tried.has(position) && !this.#posts.store.objects.has(this.#community, position)
  }
}
