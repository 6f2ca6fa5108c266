// Links that lead to a reply on whichever page of its thread holds it.
import type { Context } from 'hono'
import type { Post } from '../../../protocol/objects/answers.ts'
import { postPath } from '../../components/posts/post.tsx'
import { readReplies } from '../../components/posts/replies.tsx'
import { numberIn, type PageContext, withQuery } from '../../page-context.ts'
import { postOn } from './thread.tsx'

/** Replies that are shown above the one that is wanted. */
const lead = 3

export function toPlace(c: Context, page: PageContext): Response {
  return c.redirect(placeOf(page, postOn(page)))
}

/** `since` is how far the reader's browser knows them to have read. */
export function toFirstUnread(c: Context, page: PageContext): Response {
  const { jobs, community, url } = page
  const first = postOn(page)
  const id = jobs.posts.threads.firstAfter(community, first.root, numberIn(url, 'since') ?? 0)
  return c.redirect(placeOf(page, (id && jobs.posts.read.find(community, id)) || first))
}

function placeOf(page: PageContext, post: Post): string {
  const { id, root, parent } = post
  const starts = [lead, 0].map((count) => page.jobs.posts.threads.pageBefore(page.community, root, post, count))
  for (const after of parent === undefined ? [] : [undefined, ...starts]) {
    const isThere = readReplies(page, root, after).items.some((reply) => reply.id === id)
    if (isThere) return `${withQuery(postPath(page, root), { after })}#post-${id}`
  }
  return postPath(page, id)
}
