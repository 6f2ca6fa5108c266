import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Arrival, Handler, InboxServices } from './handler.ts'
import { fetchPost, queueFetch } from './posts.ts'
import type { Write } from './shared-commit.ts'

/** Even a banned guest may erase their words. A Delete by anyone but the author changes nothing. */
export const deletePost: Handler = ({ activity, sender, original }, { context, posts, seen, audienceOf }) =>
  activity.objects.slice(0, limits.activityObjects.value).flatMap(({ id }) => {
    if (id === undefined) return []
    if (!isSameOrigin(id, sender.id)) {
      throw new ForaError(
        'forbidden',
        'wrong_origin',
        `${quoted(sender.id)} cannot delete ${quoted(id)} of another server.`,
      )
    }
    return () => {
      seen.add('withdrawn', sender.id, id)
      for (const community of context.communities.all()) {
        const before = posts.read.find(community, guestPostId(id))
        if (!posts.guests.remove(community, id, sender.id) || before?.status !== 'shown' || before.outside) continue
        // Mastodon drops its copy only on the author's word.
        if (original !== undefined) audienceOf(community).forward(`deletion ${id}`, original, sender.id)
      }
    }
  })

/** For a Delete that another account passes on. The post's own server is asked whether it is gone. */
export function deletePassedOn(url: string, arrival: Arrival, services: InboxServices): Write[] {
  const { context, posts } = services
  const holding = context.communities.all().filter((community) => posts.guests.get(community, guestPostId(url)))
  const moderated = holding.filter((community) => ownersOf(community, url, services).includes(arrival.sender.id))
  const others = holding.filter((community) => !moderated.includes(community))
  return [...removals(moderated, url, services), ...queueFetch(others, url, arrival, services, { deleted: true })]
}

/** FEP-400e: whoever began a thread on another server may take others' replies out of it. */
export const removeFromThread: Handler = ({ activity, sender }, services) => {
  const url = activity.objects[0]?.id
  // A Remove from anything but a thread unpins a post or dismisses a moderator.
  if (url === undefined || activity.thread === undefined) return []
  const owned = services.context.communities
    .all()
    .filter((community) => ownersOf(community, url, services).includes(sender.id))
  return removals(owned, url, services)
}

/** Lemmy's users can undo a deletion. Nothing was kept of the post, so it is fetched again. */
export async function restorePost({ objects }: Reading, arrival: Arrival, services: InboxServices): Promise<Write[]> {
  const url = objects[0]?.id ?? ''
  const isDeleted = services.context.communities.all().some((community) => {
    const post = services.posts.read.find(community, guestPostId(url))
    return post?.status === 'deleted' && (isSameOrigin(url, arrival.sender.id) || (post.outside && arrival.sharer))
  })
  return isDeleted ? fetchPost(url, { ...arrival, original: undefined, restores: true }, services) : []
}

/** Those who moderate the thread of a post, if that is outside the community: its author and its Group. */
function ownersOf(community: Community, url: string, { posts }: InboxServices): (string | undefined)[] {
  const post = posts.read.find(community, guestPostId(url))
  const first = post?.outside ? posts.guests.get(community, post.root) : undefined
  return [post?.parent && first?.author.id, first?.group]
}

function removals(communities: readonly Community[], url: string, { posts }: InboxServices): Write[] {
  return communities.flatMap((community) => {
    const author = posts.guests.get(community, guestPostId(url))?.author.id
    return author === undefined ? [] : () => posts.guests.remove(community, url, author)
  })
}
