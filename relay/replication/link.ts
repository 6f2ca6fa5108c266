import { limits } from '../../protocol/limits.ts'
import { Loop } from '../loop.ts'
import type { Images } from '../media/images.ts'
import type { Posts } from '../posts/posts.ts'
import type { Position } from '../posts/storage/objects.ts'
import { scopeOf } from '../posts/storage/store.ts'
import type { Community } from '../watcher/communities.ts'
import { contentsFor, readBatch } from './batch.ts'
import type { Directory, DirectoryContext } from './directory.ts'
import { type Downloads, ImageCopier } from './image-copier.ts'
import { PeerHost } from './peer-host.ts'
import type { RangeTree } from './range-tree.ts'
import { type Progress, Reconciler } from './reconciler.ts'

export interface LinkParts {
  readonly context: DirectoryContext
  readonly posts: Posts
  readonly images: Images
  readonly directory: Directory
  readonly downloads: Downloads
  readonly onNewPeer: (community: Community) => void
  readonly everyMs: () => number
}

export interface PeerStatus {
  readonly origin: string
  /** When a reconciliation last ended well, in milliseconds. */
  readonly reconciled?: number
  readonly failure?: string
}

const roundsBetweenAnnouncements = 20
const progressEveryMs = 1000

/** All that a host does with one peer for one community. Each link runs alone, so a slow peer delays only itself. */
export class Link {
  readonly #parts: LinkParts
  readonly #community: Community
  readonly #peer: PeerHost
  readonly #reconciler: Reconciler
  readonly #loops: Readonly<Record<'reconcile' | 'push' | 'images', Loop>>
  readonly #unsent: Position[] = []
  #announceIn = 0
  #reconciled: number | undefined

  constructor(parts: LinkParts, community: Community, tree: RangeTree, origin: string) {
    const { network, config, log } = parts.context
    this.#parts = parts
    this.#community = community
    this.#peer = new PeerHost(network, origin, community.did, parts.directory.key)
    this.#reconciler = new Reconciler(parts.posts, community, tree, this.#peer)
    const copier = new ImageCopier(
      { ...parts, restMs: config.syncMs / 2, wake: () => this.lookForImages() },
      community,
      this.#peer,
    )
    const loop = (name: string, run: (signal: AbortSignal) => Promise<void>): Loop =>
      new Loop({ name, log: log.child({ community: community.did, peer: origin }), everyMs: parts.everyMs, run })
    this.#loops = {
      reconcile: loop('reconcile', (signal) => this.#reconcile(signal)),
      push: loop('push', (signal) => this.#push(signal)),
      images: loop('copy images', async (signal) => {
        if (this.#loops.reconcile.failure === undefined) await copier.run(this.#isListed(), signal)
      }),
    }
    for (const each of Object.values(this.#loops)) each.start()
  }

  get status(): PeerStatus {
    return { origin: this.#peer.origin, reconciled: this.#reconciled, failure: this.#loops.reconcile.failure }
  }

  /** One attempt, from memory: reconciliation makes up for whatever is dropped. */
  push(position: Position): void {
    if (this.#unsent.length < limits.batchObjects.value) this.#unsent.push(position)
    this.#loops.push.wake()
  }

  lookForImages(): void {
    this.#loops.images.wake()
  }

  chainChanged(): void {
    this.#reconciler.forgetRefusals()
  }

  async stop(): Promise<void> {
    await Promise.all(Object.values(this.#loops).map((loop) => loop.stop()))
  }

  async #push(signal: AbortSignal): Promise<void> {
    while (this.#unsent.length > 0) {
      const batch = readBatch(scopeOf(this.#parts.posts.store, this.#community), this.#unsent)
      const activities = contentsFor(batch, this.#isListed())
      this.#unsent.splice(0, batch.covered)
      if (activities.length > 0) await this.#peer.push(activities, signal)
    }
  }

  async #reconcile(signal: AbortSignal): Promise<void> {
    const { context, directory } = this.#parts
    const about = { community: this.#community.did, peer: this.#peer.origin }
    let logAt = performance.now() + progressEveryMs
    const onProgress = (progress: Progress): void => {
      if (performance.now() < logAt) return
      logAt = performance.now() + progressEveryMs
      context.log.info({ ...about, ...progress }, 'copying posts')
    }
    if (this.#announceIn <= 0) await this.#announce(signal)
    this.#announceIn--
    const progress = await this.#reconciler.run({ listed: this.#isListed(), signal, onProgress })
    if (progress.copied + progress.refused > 0) context.log.info({ ...about, ...progress }, 'reconciled')
    this.#reconciled = context.now()
    directory.noteAnswer(this.#community, this.#peer.origin)
  }

  async #announce(signal: AbortSignal): Promise<void> {
    const { context, directory, onNewPeer } = this.#parts
    const { peers } = await this.#peer.announce(context.origin, signal)
    this.#announceIn = roundsBetweenAnnouncements
    const kept = await Promise.all(
      peers.map((origin) => directory.consider(this.#community, origin, this.#peer.origin)),
    )
    if (kept.includes(true)) onNewPeer(this.#community)
  }

  #isListed(): boolean {
    return this.#parts.directory.listed(this.#community).includes(this.#peer.origin)
  }
}
