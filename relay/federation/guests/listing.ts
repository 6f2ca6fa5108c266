import { hash, randomUUID } from 'node:crypto'
import { createRoute, type OpenAPIHono, z } from '@hono/zod-openapi'
import { limits } from '../../../protocol/limits.ts'
import type { HostContext } from '../../context.ts'
import { communityPath, createApi, didParameter, json } from '../../http/api.ts'
import type { GuestPost } from '../../posts/indexing/guest-post.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'

const entrySchema = z.object({
  url: z
    .string()
    .max(3 * limits.activityIdLength.value)
    .describe("The post's id on its own server"),
  version: z.string().max(100).nullable().describe('Changes with each edit; null once the post is deleted'),
  author: z.string().max(100).optional().describe("Changes with its author's name, picture and standing"),
  restored: z.boolean().optional().describe('Its author has undone its deletion'),
})

export const listingSchema = z.object({
  items: z.array(entrySchema).max(limits.guestPageEntries.value),
  next: z.string().max(100).describe('Pass as `after` to get what changed later'),
})

export function versionOf(post: GuestPost | undefined): string | null {
  return post
    ? hash(
        'sha256',
        JSON.stringify([post.title, post.warning, post.html, post.updated, ...(post.pictures ?? [])]),
        'base64url',
      )
    : null
}

export function authorVersionOf(
  { store }: Posts,
  community: Community,
  post: GuestPost | undefined,
): string | undefined {
  const author = post && store.authors.find(community, post.author.id)
  return author === undefined ? undefined : hash('sha256', store.authors.get(author).guest ?? '', 'base64url')
}

const route = createRoute({
  method: 'get',
  path: `${communityPath}/guest-posts`,
  summary: "List the addresses of guests' posts",
  description:
    "Guests' posts are unsigned, so another host takes only their addresses and fetches each from its origin.",
  request: { params: didParameter, query: z.object({ after: z.string().optional() }) },
  responses: { 200: json(listingSchema, 'Posts in the order in which they last changed') },
})

export function listingRoutes({ communities }: HostContext, posts: Posts): OpenAPIHono {
  // A cursor from another run starts over, because the database may have been restored or replaced in between.
  const run = randomUUID()
  return createApi().openapi(route, (c) => {
    const [cursorRun, revision] = (c.req.valid('query').after ?? '').split('.')
    const after = cursorRun === run ? Number(revision) || 0 : 0
    const community = communities.get(c.req.valid('param').did)
    const changes = posts.guests.changes(community, after, limits.guestPageEntries.value)
    const items = changes.map(({ url, post }) => ({
      url,
      version: versionOf(post),
      author: authorVersionOf(posts, community, post),
      restored: post?.restored,
    }))
    return c.json({ items, next: `${run}.${changes.at(-1)?.revision ?? after}` }, 200)
  })
}
