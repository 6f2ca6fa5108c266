import { LRUCache } from 'lru-cache'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { guestPostId, type PostId, proposalPostId } from '../../../protocol/objects/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'
import type { OutsidePost } from './guest-post.ts'

/** Without a parent, a post is only in the timelines of members who follow its author or a sharer. */
export interface Placement {
  readonly parent?: PostId
}

/** The addresses of relay/urls.ts, on any host. */
const published =
  /^(https?:\/\/[^/]+\/c\/[^/?#]+)\/(?:posts\/([0-9a-f]{64})|proposals\/([1-9]\d{0,14})(?:\/decision)?)$/

/** Where other servers' posts and reactions belong in a community. */
export class PostLocator {
  readonly #posts: Posts
  readonly #peers: Peers
  /** Replies and likes crowd on a few posts, and a post never loses its place. */
  readonly #held: LRUCache<string, true> = new LRUCache({ max: 1000 })

  constructor(posts: Posts, peers: Peers) {
    this.#posts = posts
    this.#peers = peers
  }

  /** The post that a guest means by an address. One that another host published may not have arrived here yet. */
  async postAt(community: Community, url: string): Promise<PostId | undefined> {
    const has = (id: PostId): boolean => this.#has(community, id)
    const [, group, hash, proposal] = published.exec(url) ?? []
    if (group === undefined) return [guestPostId(url)].find(has)
    const id = hash ?? proposalPostId(Number(proposal))
    if (isSameOrigin(group, community.urls.group)) return group === community.urls.group && has(id) ? id : undefined
    // A hash means one post everywhere, but a proposal's number means nothing without its community.
    if (hash !== undefined && has(hash)) return hash
    return (await this.#standsFor(group, community)) ? id : [guestPostId(url)].find(has)
  }

  async heldAt(community: Community, url: string): Promise<PostId | undefined> {
    const id = await this.postAt(community, url)
    return id !== undefined && this.#has(community, id) ? id : undefined
  }

  async placeOf(community: Community, post: OutsidePost, sharer?: string): Promise<Placement | undefined> {
    // A member's post, as another host publishes it, is no guest's.
    if (published.test(post.id) && ![undefined, guestPostId(post.id)].includes(await this.postAt(community, post.id))) {
      return undefined
    }
    const parent = post.inReplyTo && (await this.postAt(community, post.inReplyTo))
    if (parent) return { parent }
    const stored = this.#posts.guests.get(community, guestPostId(post.id))
    if (stored !== undefined) return { parent: stored.parent }
    const isWanted = this.isFollowed(community, post.actor) || this.isFollowed(community, sharer)
    return post.inReplyTo === undefined && isWanted ? {} : undefined
  }

  isFollowed(community: Community, actor: string | undefined): boolean {
    return actor !== undefined && this.#posts.read.followers(community, actor).length > 0
  }

  #has(community: Community, id: PostId): boolean {
    const key = `${community.id} ${id}`
    if (!this.#held.get(key) && this.#posts.read.has(community, id)) this.#held.set(key, true)
    return this.#held.has(key)
  }

  async #standsFor(group: string, community: Community): Promise<boolean> {
    if (isBlocked(community, group)) return false
    try {
      return (await this.#peers.actor(group)).alsoKnownAs.includes(community.did)
    } catch (error) {
      if (error instanceof ForaError && !mayPass(error)) return false
      throw error
    }
  }
}
