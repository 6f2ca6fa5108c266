import type { Context, Handler } from 'hono'
import { activityJson } from '../peers/signed-requests.ts'
import { type Published, withContext } from './json-ld.ts'

const headers = { 'content-type': activityJson, vary: 'Accept', 'access-control-allow-origin': '*' } as const

/** Takes the object, or the JSON of one that already has its context. */
export function respond(object: Published | string): Response {
  if (typeof object === 'string') return new Response(object, { headers })
  return new Response(JSON.stringify(withContext(object)), { headers, status: object.type === 'Tombstone' ? 410 : 200 })
}

export function asksForObject(c: Context): boolean {
  return /application\/(activity|ld)\+json/.test(c.req.header('accept') ?? '')
}

/** For an address that is also a page: a browser is passed on to the routes that are mounted later. */
export function unlessBrowser(answer: (c: Context) => Response | Promise<Response>): Handler {
  return (c, next) => {
    if (!c.req.header('accept')?.includes('text/html') || asksForObject(c)) return answer(c)
    return next().then(() => c.header('vary', 'Accept', { append: true }))
  }
}
