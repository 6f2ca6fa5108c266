import { escapeUTF8 } from 'entities'
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { isPublic } from '../../../protocol/activitystreams/read.ts'
import type { Did } from '../../../protocol/did.ts'
import { limits } from '../../../protocol/limits.ts'
import { hour } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { createRateLimit, type RateLimit } from '../../http/rate-limit.ts'
import type { Posts } from '../../posts/posts.ts'
import { parsePostUrl } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { newActivityId } from '../activities/ids.ts'
import { findById } from '../actors/local-actor.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import { contentOf } from '../guests/content.ts'
import { guestOf, type OutsidePost } from '../guests/guest-post.ts'
import { plainText, sanitise } from '../guests/html.ts'
import { isBlocked, refusalOf } from '../peers/blocks.ts'
import { orElse } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'
import { isoDate, withContext } from '../serving/json-ld.ts'
import type { SeenActivities } from './seen-activities.ts'
import type { Write } from './shared-commit.ts'

interface NoticeNeeds {
  readonly posts: Posts
  readonly peers: Peers
  readonly outgoing: Outgoing
  readonly seen: SeenActivities
}

/** What a host tells people in its own words, where a server would tell them nothing. */
export class Notices {
  readonly #context: HostContext
  readonly #needs: NoticeNeeds
  readonly #perGuest: RateLimit

  constructor(context: HostContext, needs: NoticeNeeds) {
    this.#context = context
    this.#needs = needs
    this.#perGuest = createRateLimit(limits.guestNotices, hour, context.now)
  }

  /**
   * A private answer from the Service, once for each post, since a refused post looks sent on its author's side. Only
   * a Person gets one, so that two programs never answer each other.
   */
  async toGuest(community: Community, guest: RemoteActor, post: string, text: string): Promise<Write[]> {
    const { peers, outgoing, seen } = this.#needs
    if (guest.type !== 'Person' || isBlocked(community, guest.id) || seen.has('told', guest.id, post)) return []
    if (!(await this.#isWithinLimit(guest.id).catch(orElse(false)))) return []
    const isLemmy = (await peers.softwareOf(originOf(guest.id) ?? '')) === 'lemmy'
    const { service } = community.urls
    const { handle } = guestOf(guest)
    const mention = `<a href="${escapeUTF8(guest.id)}" class="u-url mention">@${escapeUTF8(handle)}</a>`
    const about = `<a href="${escapeUTF8(post)}">your post</a> to ${escapeUTF8(community.view().settings.profile.name)}`
    const object = {
      id: newActivityId(community),
      attributedTo: service,
      to: [guest.id],
      published: isoDate(this.#context.now()),
      content: `<p>${isLemmy ? '' : `${mention} `}About ${about}: ${escapeUTF8(text)}</p>`,
      mediaType: 'text/html',
      // Lemmy has no private replies.
      ...(isLemmy
        ? { type: 'ChatMessage' }
        : { type: 'Note', inReplyTo: post, tag: [{ type: 'Mention', href: guest.id, name: `@${handle}` }] }),
    }
    const create = { id: newActivityId(community), type: 'Create', actor: service, to: [guest.id], object }
    return [
      () =>
        void (
          seen.add('told', guest.id, post) &&
          outgoing.queue(community, withContext(create), { actors: [guest.id] }, `notice ${post}`)
        ),
    ]
  }

  /** What `toGuest` sends, when the guest is a member here. Undefined for any other post. */
  fromOtherCommunity(notice: OutsidePost, sender: RemoteActor): Write[] | undefined {
    if (sender.type !== 'Service' || !sender.id.endsWith('/governance') || isPublic(notice)) return undefined
    const { group = '', id = '' } = parsePostUrl(notice.inReplyTo ?? '') ?? {}
    const community = findById(this.#context.communities, group)?.community
    const author = community && this.#needs.posts.read.authorOf(community, id)
    if (community === undefined || author?.guest !== false || refusalOf(community, sender.id)) return undefined
    if (!community.view().settings.parameters.guestReplies) return undefined
    const { html } = contentOf(notice.node, notice.type)
    return [() => this.toMembers(community, sender, `${sender.id}#notice-${id}`, html, [author.id])]
  }

  /** A line in the timelines of the members who follow an account, and of `mentions`, under that account's name. */
  toMembers(
    community: Community,
    about: RemoteActor,
    url: string,
    unsafeHtml: string,
    mentions?: readonly Did[],
  ): void {
    const html = sanitise(unsafeHtml)
    const notice = {
      url,
      author: guestOf(about),
      published: this.#context.now(),
      html,
      text: plainText(html),
      mentions,
    }
    this.#needs.posts.guests.put(community, notice, { news: mentions !== undefined })
  }

  async #isWithinLimit(guest: string): Promise<boolean> {
    this.#perGuest(guest)
    return true
  }
}
