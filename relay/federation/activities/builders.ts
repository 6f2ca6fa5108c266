// The activities that carry posts. Those that every post has take their ids from the post's, so they need no storing.
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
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
  return { ...byGroup(community, 'Announce', create(note)), id: `${note.id}/announce`, published: note.published }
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

/** Mastodon shows a Note whole and anything else as a link, and it ignores a Note's `name`. */
export function withTitle(escapedTitle: string | undefined, html: string): string {
  return escapedTitle ? `<p><strong>${escapedTitle}</strong></p>${html}` : html
}
