import { hash } from 'node:crypto'
import { createRoute, z } from '@hono/zod-openapi'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { hashSchema } from '../../protocol/objects/ids.ts'
import { isDocument } from '../../protocol/objects/images.ts'
import { documentType, imageTypes } from '../../protocol/objects/statements.ts'
import { hour } from '../../protocol/time.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'
import { communityPath, createApi, didParameter, json, limitBody } from '../http/api.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import { holdsNow } from '../watcher/catch-up.ts'
import { bannedFile, isFileBanned } from './bans.ts'
import { type ImageFile, Images } from './images.ts'
import { takedownOf } from './takedowns.ts'

export interface Media extends Job {
  readonly images: Images
}

const binary = { schema: { type: 'string', format: 'binary' } } as const

const file = {
  description: 'The file',
  content: { 'image/*': binary, [documentType]: binary },
} as const

export function createMedia({ db, now, log, communities, watcher }: HostContext, authenticate: Authenticate): Media {
  const sql = new Sql(db)
  const images = new Images(sql, now)
  const sweeping = new Loop({ name: 'images', log, everyMs: hour * 1000, run: () => images.sweep() })
  const routes = createApi()

  routes.openapi(
    createRoute({
      method: 'post',
      path: `${communityPath}/images`,
      summary: 'Upload an image or a PDF for a post or profile (signed request)',
      middleware: [limitBody(limits.imageBytes.value)],
      request: { params: didParameter, body: file },
      responses: {
        201: json(
          z.object({ hash: hashSchema, mediaType: z.enum([...imageTypes, documentType]) }),
          'How a post names it',
        ),
      },
    }),
    async (c) => {
      const community = communities.get(c.req.param('did'))
      const member = await authenticate(c)
      const holds = (test: () => boolean): Promise<boolean> => holdsNow(watcher, [community.did], test)
      if (!(await holds(() => community.view().member(member)?.status === 'active'))) {
        throw new ForaError('forbidden', 'not_member', 'Only members in good standing may upload images.')
      }
      const bytes = new Uint8Array(await c.req.arrayBuffer())
      const [kind, name] = isDocument(bytes) ? ['document', 'PDFs'] : ['image', 'images']
      if (!(await holds(() => community.view().settings.contentKinds.some((each) => each === kind)))) {
        throw new ForaError('refused', 'kind_not_allowed', `This community does not allow ${name}.`)
      }
      if (isFileBanned(sql, community.id, hash('sha256', bytes))) throw bannedFile()
      return c.json(images.add(bytes, { chargeTo: member }), 201)
    },
  )

  routes.openapi(
    createRoute({
      method: 'get',
      path: '/api/v1/images/{hash}',
      summary: 'An image or a PDF that a shown post or profile names',
      request: { params: z.object({ hash: hashSchema }) },
      responses: { 200: file },
    }),
    (c) => {
      const wanted = c.req.valid('param').hash
      const { reason } = takedownOf(sql, wanted) ?? {}
      if (reason !== undefined)
        throw new ForaError('gone', 'taken_down', `This host's operator took it down: ${reason}`)
      const image = images.shown(wanted)
      // Its bytes never change, but its post may be removed at any moment, so a cache must ask each time.
      const headers = { 'cache-control': 'no-cache', etag: `"${wanted}"` }
      if (image && c.req.header('if-none-match')?.includes(headers.etag))
        return new Response(null, { status: 304, headers })
      return serve(image, headers, c.req.query('name'))
    },
  )

  routes.openapi(
    createRoute({
      method: 'get',
      path: `${communityPath}/export/images/{hash}`,
      summary: 'One of your own images, shown or not (signed request)',
      request: { params: didParameter.extend({ hash: hashSchema }) },
      responses: { 200: file },
    }),
    async (c) =>
      serve(images.ownedBy(await authenticate(c), c.req.valid('param').hash), { 'cache-control': 'no-store' }),
  )

  return { images, routes, start: () => sweeping.start(), stop: () => sweeping.stop() }
}

/** A file can be an image and a page at once. These headers leave a browser no way to take it for the page. */
export function serve(image: ImageFile | undefined, caching: Record<string, string>, name = 'document'): Response {
  if (image === undefined) throw new ForaError('notFound', 'unknown_image', 'This host shows no such image.')
  return new Response(image.bytes, {
    headers: {
      'content-type': image.type,
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; sandbox",
      // A PDF is only ever downloaded, so no viewer opens it in this origin.
      ...(image.type === documentType && { 'content-disposition': `attachment; filename*=UTF-8''${fileName(name)}` }),
      ...caching,
    },
  })
}

/** As RFC 8187 writes it. It always ends in `.pdf`, whatever the link said. */
function fileName(name: string): string {
  const stem = name.replace(/\.pdf$/i, '').replace(/[^\p{L}\p{M}\p{N} _-]+/gu, ' ')
  return `${encodeURIComponent([...stem.trim()].slice(0, 100).join('') || 'document')}.pdf`
}
