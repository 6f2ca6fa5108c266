import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type Clock, day } from '../../../protocol/time.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass, orElse } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'
import { checkPost, type OutsidePost, toGuestPost } from './guest-post.ts'
import type { Placement, PostLocator } from './post-locator.ts'
import { listThread, type ThreadListing } from './thread.ts'

export interface ImportServices {
  readonly posts: Posts
  readonly peers: Peers
  readonly locator: PostLocator
  readonly now: Clock
}

/** Brings a community's copy of one outside post into line with its origin, and fetches what it answers. */
export class Importer {
  readonly #services: ImportServices
  readonly #community: Community
  readonly #signal: AbortSignal
  /** Ends loops of replies, and bounds the fetches that one post can cause. */
  readonly #tried: Set<string> = new Set()
  #listing: ThreadListing = new Map()

  constructor(services: ImportServices, community: Community, signal: AbortSignal) {
    this.#services = services
    this.#community = community
    this.#signal = signal
  }

  /** A deletion is for good, so it takes both someone's word and the origin's. */
  async run(url: string, saidDeleted: boolean): Promise<void> {
    const { posts, locator } = this.#services
    const community = this.#community
    const found = await this.#load(url).catch((error) => {
      if (error instanceof ForaError && (error.kind === 'gone' || error.kind === 'notFound')) return undefined
      throw error
    })
    if (found === undefined || found.type === 'Tombstone') {
      const stored = posts.guests.get(community, guestPostId(url))
      if (stored !== undefined && saidDeleted) posts.guests.remove(community, url, stored.author.id)
      return
    }
    const post = checkPost(found)
    const place = await locator.placeOf(community, post)
    if (place !== undefined) return this.#store(post, place)
    if (post.inReplyTo === undefined || (await locator.postAt(community, post.id)) !== undefined) return

    if (originOf(post.thread ?? '') !== undefined) {
      this.#listing = await listThread(post.thread as string, (page) =>
        this.#load(page).then(({ node }) => node, orElse({})),
      )
    }
    if (await this.#attach(post, limits.missingAncestors.value)) {
      for (const id of this.#listing.keys()) await this.#fill(id, limits.missingAncestors.value).catch(orElse(false))
    } else if (locator.isFollowed(community, post.actor)) await this.#store(post, {})
  }

  /** Stores a reply after its ancestors, if they lead to a post that the community has. */
  async #attach(post: OutsidePost, steps: number): Promise<boolean> {
    this.#tried.add(post.id)
    if (post.inReplyTo === undefined || !(await this.#fill(post.inReplyTo, steps))) return false
    const place = await this.#services.locator.placeOf(this.#community, post)
    if (place !== undefined) await this.#store(post, place)
    return place !== undefined
  }

  /** Says whether the community has the post, at last. */
  async #fill(url: string, steps: number): Promise<boolean> {
    if ((await this.#services.locator.postAt(this.#community, url)) !== undefined) return true
    if (steps === 0 || this.#tried.has(url) || this.#tried.size >= limits.threadFetchPosts.value) return false
    this.#tried.add(url)
    try {
      return await this.#attach(checkPost(this.#listing.get(url) ?? (await this.#load(url))), steps - 1)
    } catch (error) {
      if (mayPass(error)) throw error
      return orElse(false)(error)
    }
  }

  async #load(url: string): Promise<Reading> {
    if (isBlocked(this.#community, url)) throw new ForaError('forbidden', 'blocked_domain', 'Its domain is blocked.')
    return read(await this.#services.peers.fetch(url, { signal: this.#signal }))
  }

  /** Bans and the guests' parameter only hide it, as they do on the host that took it first. */
  async #store(post: OutsidePost, { parent }: Placement): Promise<void> {
    const { posts, peers, now } = this.#services
    const kept = { ...toGuestPost(post, await peers.actor(post.actor), now()), parent }
    this.#signal.throwIfAborted()
    const isEdit = posts.guests.get(this.#community, guestPostId(post.id)) !== undefined
    posts.guests.put(this.#community, kept, { news: isEdit || now() - kept.published < day * 1000 })
  }
}
