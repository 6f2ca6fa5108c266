// The activities that carry posts. Those that every post has take their ids from the post's, so they need no storing.
import { decodeHTML, escapeUTF8 } from 'entities'
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import type { PostContent } from '../../../protocol/objects/answers.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Activity, Published } from '../serving/json-ld.ts'
import { newActivityId } from './ids.ts'
import { targetOf } from './thread-urls.ts'

export interface Note extends Published {
  readonly attributedTo: string
  readonly published: string
  readonly to: readonly string[]
  readonly cc: readonly string[]
  /** Not `name`: snac takes a Note with one for a vote in a poll and hides it, and GoToSocial for a warning. */
  readonly title?: string
}

/** Lemmy wants the full Public address in `to`, and the Group in `to` or `cc`. */
export function inCommunity(community: Community, actor: string, type: string, object: unknown): Activity {
  const { group } = community.urls
  const cc = actor === group ? [`${group}/followers`] : [group, `${actor}/followers`]
  return { id: newActivityId(community), type, actor, to: [publicAddress], cc, audience: group, object }
}

export function byGroup(community: Community, type: string, object: unknown): Activity {
  return inCommunity(community, community.urls.group, type, object)
}

export function create(note: Note): Activity {
  const { id, attributedTo: actor, published, to, cc, audience } = note
  return { id: `${id}/create`, type: 'Create', actor, published, to, cc, audience, object: note }
}

/** FEP-1b12, which Lemmy needs: the Group passes on the whole activity. */
export function announce(community: Community, note: Note): Activity {
  return {
    ...byGroup(community, 'Announce', create(forForums(note))),
    id: `${note.id}/announce`,
    published: note.published,
  }
}

/** A note as it goes inside the Group's Announce. Forums read its `name`, and take `sensitive` for "not safe for work". */
export function forForums(note: Note): Note {
  const warning = typeof note.summary === 'string' ? decodeHTML(note.summary) : undefined
  const isPictured = Array.isArray(note.attachment) && note.attachment.length > 0
  // Lemmy would make a title of the first line, which the warning is meant to cover.
  const name = note.title ?? (note.inReplyTo === undefined ? warning : undefined)
  return { ...note, name, sensitive: note.sensitive && isPictured }
}

/** A boost, which Mastodon and GoToSocial need: the Group names the post. */
export function share(community: Community, post: string, published?: string): Activity {
  return { ...byGroup(community, 'Announce', post), id: `${post}/share`, published }
}

/** FEP-171b: the owner of a thread admits an activity to it. */
export function add(community: Community, note: Note, root: PostId): Activity {
  const target = targetOf(community, root, 'history')
  return { ...byGroup(community, 'Add', create(note)), id: `${note.id}/add`, published: note.published, target }
}

/** Mastodon shows a Note whole and anything else as a link, and it shows no title. */
export function withTitle(title: string | undefined, html: string): string {
  return title ? `<p><strong>${escapeUTF8(title)}</strong></p>${html}` : html
}

/** What a Note shows of a post. */
export function bodyOf({
  title,
  warning,
  html,
  images,
  documents = [],
}: PostContent): Pick<Note, 'title'> & { content: string; [property: string]: unknown } {
  return {
    title: title || undefined,
    // Some servers read it as HTML and others as text, so only what HTML would misread is escaped.
    summary: warning?.replace(/<(?=[a-z/!?])|&(?=[a-z#])/gi, escapeUTF8) || undefined,
    sensitive: Boolean(warning),
    content: withTitle(title, html),
    mediaType: 'text/html',
    // Lemmy reads a Document's address and description; Mastodon goes by the media type.
    attachment: [...images.map(({ alt, ...image }) => ({ ...image, name: alt })), ...documents].map(
      ({ url, mediaType, name }) => ({ type: 'Document', url, mediaType, name }),
    ),
  }
}

/** GoToSocial before 0.20 reads `always`, and takes a rule that is left out to allow nobody. */
const anyone = { automaticApproval: [publicAddress], always: [publicAddress] } as const

/** Mastodon lets its users quote only a post that says so (FEP-044f). */
export const interactionPolicy = {
  canQuote: { automaticApproval: [publicAddress] },
  canLike: anyone,
  canReply: anyone,
  canAnnounce: anyone,
} as const
