import { Hono } from 'hono'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { proposalPostId } from '../../../protocol/objects/ids.ts'
import type { HostContext } from '../../context.ts'
import type { Posts } from '../../posts/posts.ts'
import { create } from '../activities/builders.ts'
import { noteOfEntry, postedKinds } from '../activities/governance-notes.ts'
import { activityUrl } from '../activities/ids.ts'
import { announceOf, itemOf, noteItem, shareOf, type ThreadItem } from '../activities/thread-items.ts'
import type { LocalActor } from '../actors/local-actor.ts'
import { actorAt, actorPaths } from '../actors/routes.ts'
import type { Outgoing } from '../delivery/outgoing.ts'
import { collectionFor } from '../serving/collection.ts'
import { respond } from '../serving/respond.ts'

const limit = 20

/** Made from the log and the posts, so an outbox holds all history, also what this host never delivered. */
export function outboxRoutes({ communities }: HostContext, posts: Posts, outgoing: Outgoing): Hono {
  return new Hono()
    .on('GET', actorPaths('/outbox'), (c) => {
      const actor = actorAt(c, communities)
      const wrap = (item: ThreadItem): unknown =>
        item.note && actor.type !== 'Group'
          ? create(item.note)
          : (announceOf(actor.community, item) ?? shareOf(actor.community, item))
      const page = (after: string | undefined): Paged<unknown> => {
        const { items, next } = itemsOf(posts, actor, after)
        return { items: items.map(wrap), next }
      }
      return respond(collectionFor(c, { id: `${actor.id}/outbox`, size: () => sizeOf(posts, actor), page }))
    })
    .get('/c/:slug/activities/:name', (c) => {
      const activity = outgoing.find(activityUrl(communities.getBySlug(c.req.param('slug')), c.req.param('name')))
      if (activity !== undefined) return respond(activity)
      throw new ForaError(
        'notFound',
        'unknown_activity',
        `No activity is at ${quoted(c.req.path)}, or it was withdrawn.`,
      )
    })
}

/** Newest first. The Group's are two lists merged, so a page is named by its place in both: `entry.post`. */
function itemsOf(posts: Posts, { type, community, member }: LocalActor, after: string | undefined): Paged<ThreadItem> {
  const place = /^(\d{0,15})\.(\w*)$/.exec(after ?? '.')
  if (place === null) throw new ForaError('invalid', 'invalid_cursor', '`page` must come from the `next` of a page.')
  let [, lastEntry, lastPost] = place
  const query = { after: lastPost || undefined, limit }
  const none: Paged<Post> = { items: [] }
  const written =
    member !== undefined
      ? posts.read.byAuthor(community, member, query)
      : type === 'Group'
        ? posts.read.feed(community, query)
        : none
  const range = {
    after: lastEntry ? Number(lastEntry) : undefined,
    limit: limit + 1,
    reverse: true,
    kinds: postedKinds,
  }
  const entries = member === undefined ? community.log.entries(range) : []
  const items: ThreadItem[] = []
  while (items.length < limit) {
    const [entry, post] = [entries[0], written.items[0]]
    // Posts that are not on this page may be newer than the next entry.
    if (post === undefined && (entry === undefined || written.next !== undefined)) break
    const takesEntry = entry !== undefined && (post === undefined || entry.time * 1000 >= post.time)
    if (takesEntry) lastEntry = String(entries.shift()?.seq)
    else lastPost = `${post?.time}_${written.items.shift()?.id}`
    const note = takesEntry ? noteOfEntry(community, entry) : undefined
    const item = takesEntry
      ? note && noteItem(note, proposalPostId(note.proposal as number))
      : post && itemOf(posts, community, post)
    if (item !== undefined) items.push(item)
  }
  if (written.items.length === 0) lastPost = written.next ?? lastPost
  const isLast = entries.length === 0 && written.items.length === 0 && written.next === undefined
  return { items, next: isLast ? undefined : `${lastEntry}.${lastPost}` }
}

function sizeOf(posts: Posts, { type, community, member }: LocalActor): number {
  if (member !== undefined) return posts.read.count(community, member)
  const view = community.view()
  const governance = 2 * view.summary.proposals - view.records.list('openProposal').length
  return governance + (type === 'Group' ? posts.read.count(community) : 0)
}
