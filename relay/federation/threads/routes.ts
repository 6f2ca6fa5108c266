import { type Context, Hono } from 'hono'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Paged, Post } from '../../../protocol/objects/answers.ts'
import { type PostId, proposalPostId } from '../../../protocol/objects/ids.ts'
import type { HostContext } from '../../context.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { create, share } from '../activities/builders.ts'
import { decisionNote, proposalNote } from '../activities/governance-notes.ts'
import { addressOf } from '../activities/member-notes.ts'
import { isStandIn, standInNote, standInPath } from '../activities/stand-in.ts'
import { addOf, announceOf, itemOf, noteItem, shareOf, type ThreadItem } from '../activities/thread-items.ts'
import { postUrl } from '../activities/thread-urls.ts'
import { collectionFor } from '../serving/collection.ts'
import type { Published } from '../serving/json-ld.ts'
import { respond, unlessBrowser } from '../serving/respond.ts'
import { decisionIn, repliesIn, wholeThread } from './listing.ts'

interface Found {
  readonly community: Community
  readonly id: PostId
  readonly post?: Post
  /** Undefined for a post that is no longer shown. */
  readonly entry?: ThreadItem
}

const postPath = '/c/:slug/posts/:id'
const proposalPath = '/c/:slug/proposals/:number'
const threadPaths = (rest: string): string[] => [postPath + rest, proposalPath + rest]
const notePaths = (rest = ''): string[] => [...threadPaths(rest), `${proposalPath}/decision${rest}`]

const activities: Readonly<Record<string, (community: Community, entry: ThreadItem) => Published | undefined>> = {
  create: (_, { note }) => note && create(note),
  announce: announceOf,
  share: shareOf,
  add: addOf,
}

/** Posts, proposals and decisions, with their activities, their signed originals and their threads. */
export function threadRoutes({ communities, origin }: HostContext, posts: Posts): Hono {
  const routes = new Hono()
  const missing = (c: Context): ForaError =>
    new ForaError('notFound', 'unknown_post', `No post is at ${quoted(c.req.path)}.`)
  const gone = (c: Context): Response => respond({ id: origin + c.req.path, type: 'Tombstone' })

  function find(c: Context): Found {
    const { slug = '', id, number = '' } = c.req.param() as Record<string, string | undefined>
    const community = communities.getBySlug(slug)
    if (id !== undefined) {
      const post = posts.read.find(community, id)
      if (post === undefined) throw missing(c)
      return { community, id, post, entry: itemOf(posts, community, post) }
    }
    const make = c.req.path.split('/')[5] === 'decision' ? decisionNote : proposalNote
    const note = /^[1-9]\d{0,14}$/.test(number) ? make(community, Number(number)) : undefined
    if (note === undefined) throw missing(c)
    const root = proposalPostId(Number(number))
    return { community, id: root, entry: noteItem(note, root) }
  }

  routes.on(
    'GET',
    notePaths(),
    unlessBrowser((c) => {
      const { entry } = find(c)
      return entry === undefined ? gone(c) : entry.note === undefined ? c.redirect(entry.url) : respond(entry.note)
    }),
  )
  for (const [name, make] of Object.entries(activities)) {
    routes.on('GET', notePaths(`/${name}`), (c) => {
      const { community, post, entry } = find(c)
      if (entry === undefined) return gone(c)
      const activity = post?.outside && name !== 'create' ? undefined : make(community, entry)
      if (activity === undefined) throw missing(c)
      return respond(activity)
    })
  }
  routes.on('GET', [postPath + standInPath, `${postPath}${standInPath}/share`], (c) => {
    const { community, post, entry } = find(c)
    if (entry === undefined) return gone(c)
    const note = post && standInNote(community, post)
    if (note === undefined) throw missing(c)
    return respond(isStandIn(c.req.path) ? note : share(community, note.id))
  })
  for (const [index, path] of ['original', 'original/edit'].entries()) {
    routes.get(`${postPath}/${path}`, (c) => {
      const { post, entry } = find(c)
      if (entry === undefined) return gone(c)
      if (post?.objects[index] === undefined) throw missing(c)
      return respond(JSON.stringify(post.objects[index]))
    })
  }
  for (const name of ['context', 'thread', 'history', 'replies'] as const) {
    routes.on('GET', threadPaths(`/${name}`), (c) => {
      const { community, id: root, post, entry: first } = find(c)
      if (post?.parent !== undefined || post?.outside) throw missing(c)
      const order = name === 'thread' ? 'newest' : 'oldest'
      const isWhole = name !== 'replies'
      const present = (entry: ThreadItem): unknown =>
        name === 'history' ? addOf(community, entry) : (entry.note ?? entry.url)
      const page = (after: string | undefined): Paged<unknown> => {
        const { items, next } = (isWhole ? wholeThread : repliesIn)(posts, community, { root, order, after }, first)
        return { items: items.map(present), next }
      }
      const size = (): number =>
        posts.read.threadSize(community, root) +
        (isWhole ? [first, decisionIn(community, root)].filter(Boolean).length : 0)
      const about = {
        attributedTo: community.urls.group,
        name: first?.note?.title,
        collectionOf: name === 'history' ? 'Activity' : undefined,
        root: name === 'thread' ? addressOf(posts, community, root) : undefined,
      }
      return respond(collectionFor(c, { id: `${postUrl(community, root)}/${name}`, about, size, page }))
    })
  }
  return routes
}
