import { LRUCache } from 'lru-cache'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { idsOf } from '../../../protocol/activitystreams/values.ts'
import type { Did } from '../../../protocol/did.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { guestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { GuestPost } from '../../posts/indexing/guest-post.ts'
import type { Posts } from '../../posts/posts.ts'
import { parseActorUrl, parsePostUrl } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { seedOrigins } from '../actors/former-hosts.ts'
import { personByHandle } from '../actors/local-actor.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'
import type { OutsidePost } from './guest-post.ts'

/** With neither a parent nor a thread, a post is only in the timelines of those whom it mentions or who follow. */
export type Placement = Pick<GuestPost, 'parent' | 'startsThread' | 'mentions'>

/** The origins of a community's other hosts. */
export type HostsOf = (community: Community) => readonly string[]

export interface LocatorNeeds {
  readonly posts: Posts
  readonly peers: Peers
  readonly hostsOf: HostsOf
  readonly isFollowed: (community: Community, actor: string) => boolean
}

interface Addressees {
  readonly group: boolean
  readonly mentions?: readonly Did[]
}

/** Where other servers' posts and reactions belong in a community. */
export class PostLocator {
  readonly #needs: LocatorNeeds
  /** Replies and likes crowd on a few posts, and a post never loses its place. */
  readonly #held: LRUCache<string, true> = new LRUCache({ max: 1000 })

  constructor(needs: LocatorNeeds) {
    this.#needs = needs
  }

  /** The post that a guest means by an address. One that another host published may not have arrived here yet. */
  async postAt(community: Community, url: string): Promise<PostId | undefined> {
    return (await this.#ownPostAt(community, url)) ?? [guestPostId(url)].find((id) => this.#has(community, id))
  }

  async heldAt(community: Community, url: string): Promise<PostId | undefined> {
    const id = await this.postAt(community, url)
    return id !== undefined && this.#has(community, id) ? id : undefined
  }

  /** What the community itself published, on any of its hosts, is no guest's post. */
  async isOwn(community: Community, url: string): Promise<boolean> {
    return parsePostUrl(url)?.group === community.urls.group || (await this.#ownPostAt(community, url)) !== undefined
  }

  /** For a post that is not the community's own. */
  async placeOf(community: Community, post: OutsidePost, sharer?: string): Promise<Placement | undefined> {
    const parent = post.inReplyTo && (await this.postAt(community, post.inReplyTo))
    const { group, mentions } = await this.addresseesOf(community, post)
    if (parent) return { parent, mentions }
    const stored = this.#needs.posts.guests.get(community, guestPostId(post.id))
    if (stored !== undefined) return { parent: stored.parent, startsThread: stored.startsThread, mentions }
    if (post.inReplyTo !== undefined) return undefined
    if (group && guestThreadsOf(community.view()) !== 'closed') return { startsThread: true, mentions }
    const isWanted = mentions || this.isFollowed(community, post.actor) || this.isFollowed(community, sharer)
    return isWanted ? { mentions } : undefined
  }

  /** Whether a post is for the Group, and which members it mentions, under their addresses on any of the hosts. */
  async addresseesOf(community: Community, { recipients, node }: Reading): Promise<Addressees> {
    const named = [...recipients, ...idsOf(node.tag)].flatMap((id) => parseActorUrl(id) ?? [])
    const members = new Set<Did>()
    let group = false
    for (const { group: at, handle } of named.slice(0, 2 * limits.postMentions.value)) {
      if (at !== community.urls.group && !(this.#isOnHost(community, at) && (await this.#standsFor(at, community))))
        continue
      const member = handle && personByHandle(community, handle)?.member
      if (member && members.size < limits.postMentions.value) members.add(member)
      group ||= handle === undefined
    }
    const isHeard = members.size > 0 && community.view().settings.parameters.guestReplies
    return { group, mentions: isHeard ? [...members] : undefined }
  }

  isFollowed(community: Community, actor: string | undefined): boolean {
    return actor !== undefined && this.#needs.isFollowed(community, actor)
  }

  async #ownPostAt(community: Community, url: string): Promise<PostId | undefined> {
    const { group, id, isProposal } = parsePostUrl(url) ?? {}
    if (group === undefined || id === undefined) return undefined
    if (isSameOrigin(group, community.urls.group))
      return group === community.urls.group && this.#has(community, id) ? id : undefined
    // A hash means one post everywhere, but a proposal's number means nothing without its community.
    if (!isProposal && this.#has(community, id)) return id
    return (await this.#standsFor(group, community)) ? id : undefined
  }

  #has(community: Community, id: PostId): boolean {
    const key = `${community.id} ${id}`
    if (!this.#held.get(key) && this.#needs.posts.read.has(community, id)) this.#held.set(key, true)
    return this.#held.has(key)
  }

  /** Lemmy's communities have addresses of the same form, and none of those is worth a fetch. */
  #isOnHost(community: Community, group: string): boolean {
    const origin = originOf(group) ?? ''
    if (isSameOrigin(group, community.urls.group)) return false
    return seedOrigins(community).includes(origin) || this.#needs.hostsOf(community).includes(origin)
  }

  async #standsFor(group: string, community: Community): Promise<boolean> {
    if (isBlocked(community, group)) return false
    try {
      return (await this.#needs.peers.actor(group)).alsoKnownAs.includes(community.did)
    } catch (error) {
      if (error instanceof ForaError && !mayPass(error)) return false
      // What was written to a host that has since died must still find its place.
      if (mayPass(error) && seedOrigins(community).some((seed) => group === `${seed}/c/${community.slug}`)) return true
      throw error
    }
  }
}
