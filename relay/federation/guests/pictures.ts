import { type Context, Hono } from 'hono'
import { LRUCache } from 'lru-cache'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { isGuestBanned } from '../../../protocol/objects/guests.ts'
import { identifyImage } from '../../../protocol/objects/images.ts'
import { imageTypes } from '../../../protocol/objects/statements.ts'
import { hour, minute } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { clientAddress } from '../../http/client-address.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { ImageFile } from '../../media/images.ts'
import { serve } from '../../media/media.ts'
import type { Posts } from '../../posts/posts.ts'
import { pictureKey } from '../../posts/reading/present-guest.ts'
import type { Guest } from '../../posts/storage/authors.ts'
import type { Community } from '../../watcher/communities.ts'
import { isBlocked } from '../peers/blocks.ts'
import { refusal } from '../peers/failures.ts'

const failureMs = 60_000
const fetchesAtOnce = 16

/**
 * Guests' pictures and avatars, so that a reader's browser calls no other server. Only what a shown post names is
 * fetched, when a reader first asks. It is kept in memory, so nothing of it is ever on the host's disk.
 */
export function pictureRoutes({ communities, config, network, now }: HostContext, posts: Posts): Hono {
  const perCaller = createRateLimit(limits.pictureMisses, minute, now)
  const perServer = createRateLimit(limits.pictureFetches, minute, now)
  const cache = new LRUCache<string, ImageFile | ForaError>({
    maxSize: limits.pictureCacheBytes.value,
    sizeCalculation: (kept, url) => url.length + 1000 + ('bytes' in kept ? kept.bytes.length : 0),
    ttl: 24 * hour * 1000,
  })
  const running = new Map<string, Promise<ImageFile | ForaError>>()
  /** Each fetch waits for one of the earlier ones, which bounds the memory that those under way can take. */
  const lanes: Promise<unknown>[] = []
  let started = 0

  async function download(url: string): Promise<ImageFile | ForaError> {
    try {
      const answer = await network.request(url, {
        headers: { accept: imageTypes.join(', ') },
        maxBytes: limits.imageBytes.value,
      })
      if (answer.status !== 200) throw refusal(answer)
      const file = { type: identifyImage(answer.body).mediaType, bytes: Buffer.from(answer.body) }
      cache.set(url, file)
      return file
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      const failure = new ForaError(
        'notFound',
        'picture_unavailable',
        `The guest's picture cannot be shown. ${error.message}`,
      )
      cache.set(url, failure, { ttl: failureMs })
      return failure
    } finally {
      running.delete(url)
    }
  }

  function start(c: Context, url: string): Promise<ImageFile | ForaError> {
    perCaller(clientAddress(c, config.trustedProxies))
    perServer(originOf(url) ?? '')
    const lane = started++ % fetchesAtOnce
    const fetched = Promise.allSettled([lanes[lane]]).then(() => download(url))
    lanes[lane] = fetched.then(
      () => undefined,
      () => undefined,
    )
    running.set(url, fetched)
    return fetched
  }

  async function answer(
    c: Context,
    named: (community: Community) => readonly (string | undefined)[],
  ): Promise<Response> {
    const community = communities.getBySlug(c.req.param('slug') ?? '')
    const url = named(community).find((each) => each && pictureKey(each) === c.req.param('key'))
    const isAllowed = url && !isBlocked(community, url) && community.view().settings.contentKinds.includes('image')
    const found = isAllowed ? (cache.get(url) ?? (await (running.get(url) ?? start(c, url)))) : undefined
    if (found instanceof ForaError) throw found
    return serve(found, { 'cache-control': `public, max-age=${hour}` })
  }

  return new Hono()
    .get('/c/:slug/posts/:id/pictures/:key', (c) =>
      answer(c, (community) => {
        const id = c.req.param('id')
        const isShown = posts.read.find(community, id)?.status === 'shown'
        return (isShown && posts.guests.get(community, id)?.pictures?.map(({ url }) => url)) || []
      }),
    )
    .get('/c/:slug/guests/:guest/avatar/:key', (c) =>
      answer(c, (community) => {
        const json = posts.store.sql.value<string | null>(
          'SELECT guest FROM authors WHERE id = ? AND community = ? AND EXISTS (SELECT 1 FROM posts WHERE author = authors.id AND shown)',
          ...[Number(c.req.param('guest')) || 0, community.id],
        )
        const guest: Guest | undefined = json ? JSON.parse(json) : undefined
        return guest === undefined || isGuestBanned(community.view(), guest.id) ? [] : [guest.icon]
      }),
    )
}
