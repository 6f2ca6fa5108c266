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
import type { Said } from './fetch-queue.ts'
import { checkPost, guestOf, type OutsidePost, toGuestPost } from './guest-post.ts'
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
  #restored: string | undefined

  constructor(services: ImportServices, community: Community, signal: AbortSignal) {
    this.#services = services
    this.#community = community
    this.#signal = signal
  }

  async run(url: string, said: Said): Promise<void> {
    const { posts, locator } = this.#services
    const community = this.#community
    const stored = posts.guests.get(community, guestPostId(url))
    if (stored !== undefined) await this.#refreshAuthor(stored.author.id)
    this.#restored = said.restored ? url : undefined
    const found = await this.#load(url).catch((error) => {
      if (error instanceof ForaError && (error.kind === 'gone' || error.kind === 'notFound')) return undefined
      throw error
    })
    if (found === undefined || found.type === 'Tombstone') {
      if (stored !== undefined && said.deleted) posts.guests.remove(community, url, stored.author.id)
      return
    }
    const post = checkPost(found)
    if (await locator.isOwn(community, post.id)) return
    const place = await locator.placeOf(community, post)
    if (place !== undefined) return this.#store(post, place)
    if (post.inReplyTo === undefined) return

    if (originOf(post.thread ?? '') !== undefined) {
      this.#listing = await listThread(post.thread as string, (page) =>
        this.#load(page).then(({ node }) => node, orElse({})),
      )
    }
    if (await this.#attach(post, limits.missingAncestors.value)) {
      for (const id of this.#listing.keys()) await this.#fill(id, limits.missingAncestors.value).catch(orElse(false))
      return
    }
    const { mentions } = await locator.addresseesOf(community, post)
    if (mentions || locator.isFollowed(community, post.actor)) await this.#store(post, { mentions })
  }

  /** Another host lists a post anew also when its author's name has changed, or they were suspended. */
  async #refreshAuthor(actor: string): Promise<void> {
    const { posts, peers } = this.#services
    const fresh = isBlocked(this.#community, actor) ? undefined : await peers.refresh(actor).catch(orElse(undefined))
    if (fresh !== undefined) posts.guests.updateActor(this.#community, guestOf(fresh))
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
  async #store(post: OutsidePost, place: Placement): Promise<void> {
    const { posts, peers, now } = this.#services
    const kept = {
      ...toGuestPost(post, await peers.actor(post.actor), now()),
      ...place,
      restored: post.id === this.#restored || undefined,
    }
    this.#signal.throwIfAborted()
    const isEdit = posts.guests.get(this.#community, guestPostId(post.id)) !== undefined
    posts.guests.put(this.#community, kept, { news: isEdit || now() - kept.published < day * 1000 })
  }
}
