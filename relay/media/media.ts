import { createRoute, z } from '@hono/zod-openapi'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hashSchema } from '../../protocol/objects/ids.ts'
import { imageTypes } from '../../protocol/objects/statements.ts'
import { hour } from '../../protocol/time.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'
import { communityPath, createApi, didParameter, json, limitBody } from '../http/api.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import { holdsNow } from '../watcher/catch-up.ts'
import { type ImageFile, Images } from './images.ts'

export interface Media extends Job {
  readonly images: Images
}

const file = {
  description: 'The file',
  content: { 'image/*': { schema: { type: 'string', format: 'binary' } } },
} as const

export function createMedia({ db, now, log, communities, watcher }: HostContext, authenticate: Authenticate): Media {
  const images = new Images(new Sql(db), now)
  const sweeping = new Loop({ name: 'images', log, everyMs: hour * 1000, run: () => images.sweep() })
  const routes = createApi()

  routes.openapi(
    createRoute({
      method: 'post',
      path: `${communityPath}/images`,
      summary: 'Upload an image for a post or profile (signed request)',
      middleware: [limitBody(limits.imageBytes.value)],
      request: { params: didParameter, body: file },
      responses: { 201: json(z.object({ hash: hashSchema, mediaType: z.enum(imageTypes) }), 'How a post names it') },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const member = await authenticate(c)
      const holds = (test: () => boolean): Promise<boolean> => holdsNow(watcher, [community.did], test)
      if (!(await holds(() => community.view().member(member)?.status === 'active'))) {
        throw new ForaError('forbidden', 'not_member', 'Only members in good standing may upload images.')
      }
      if (!(await holds(() => community.view().settings.contentKinds.includes('image')))) {
        throw new ForaError('refused', 'kind_not_allowed', 'This community does not allow images.')
      }
      return c.json(images.add(new Uint8Array(await c.req.arrayBuffer()), { chargeTo: member }), 201)
    },
  )

  routes.openapi(
    createRoute({
      method: 'get',
      path: '/api/v1/images/{hash}',
      summary: 'An image that a shown post or profile names',
      request: { params: z.object({ hash: hashSchema }) },
      responses: { 200: file },
    }),
    // Its bytes never change, but its post may be removed.
    (c) => serve(images.shown(c.req.valid('param').hash), `public, max-age=${hour}`),
  )

  routes.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/export/images/{hash}`,
      summary: 'One of your own images, shown or not (signed request)',
      request: { params: didParameter.extend({ hash: hashSchema }) },
      responses: { 200: file },
    }),
    async (c) => serve(images.ownedBy(await authenticate(c), c.req.valid('param').hash), 'no-store'),
  )

  return { images, routes, start: () => sweeping.start(), stop: () => sweeping.stop() }
}

/** A file can be an image and a page at once. These headers leave a browser no way to take it for the page. */
function serve(image: ImageFile | undefined, caching: string): Response {
  if (image === undefined) throw new ForaError('notFound', 'unknown_image', 'This host shows no such image.')
  return new Response(image.bytes, {
    headers: {
      'content-type': image.type,
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; sandbox",
      'cache-control': caching,
    },
  })
}
