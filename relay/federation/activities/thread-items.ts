import { isNode } from '../../../protocol/activitystreams/values.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Activity } from '../serving/json-ld.ts'
import { add, announce, byGroup, type Note, share } from './builders.ts'
import { memberNote } from './member-notes.ts'
import { targetOf } from './thread-urls.ts'
import { Verbatim } from './verbatim.ts'

/** A post that is shown: this host's own note, or a guest's post, which only its own server can vouch for. */
export interface ThreadItem {
  /** Its address on this host, from which its activities take their ids. */
  readonly key: string
  readonly url: string
  readonly root: PostId
  /** In milliseconds. */
  readonly time: number
  readonly note?: Note
  /** The activity in which a guest's post came, or its latest edit. */
  readonly original?: Verbatim
}

export function noteItem(note: Note, root: PostId): ThreadItem {
  return { key: note.id, url: note.id, root, time: Date.parse(note.published), note }
}

export function itemOf(posts: Posts, community: Community, post: Post): ThreadItem | undefined {
  const { id, root, time, content } = post
  const note = memberNote(posts, community, post)
  if (note !== undefined || content?.url === undefined) return note && noteItem(note, root)
  const activity = posts.guests.get(community, id)?.activity
  // After an edit that was only fetched, the Create holds words that its author has taken back.
  const isCurrent = isNode(activity) && (content.edited === undefined || activity.type === 'Update')
  const original = isCurrent ? new Verbatim(activity) : undefined
  return { key: community.urls.post(id), url: content.url, root, time, original }
}

export function shareOf(community: Community, { key, url, note }: Pick<ThreadItem, 'key' | 'url' | 'note'>): Activity {
  return { ...share(community, key, note?.published), object: url }
}

/** A host that only fetched a guest's post has no activity to pass on. */
export function announceOf(community: Community, { key, note, original }: ThreadItem): Activity | undefined {
  if (note !== undefined) return announce(community, note)
  return original && { ...byGroup(community, 'Announce', original), id: `${key}/announce` }
}

/** Without an activity to admit (FEP-171b), it admits the post itself (FEP-400e). */
export function addOf(community: Community, { key, url, root, note, original }: ThreadItem): Activity {
  if (note !== undefined) return add(community, note, root)
  const target = targetOf(community, root, original === undefined ? 'context' : 'history')
  return { ...byGroup(community, 'Add', original ?? url), id: `${key}/add`, target }
}
