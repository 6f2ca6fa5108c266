import { OpenAPIHono, z } from '@hono/zod-openapi'
import type { MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { ForaError } from '../../protocol/errors.ts'
import { checkJsonShape } from '../../protocol/json-shape.ts'

/** A set of routes whose schemas check requests and also make up /api/openapi.json. Paths are written in full. */
export function createApi(): OpenAPIHono {
  return new OpenAPIHono({
    defaultHook(result) {
      if (result.success) return
      // An error quotes its input, and must not grow with it.
      const causes = z.prettifyError({ issues: result.error.issues.slice(0, 5) })
      throw new ForaError('invalid', 'invalid_request', causes.slice(0, 1000))
    },
  })
}

/** Every route that reads a body names its limit with this, or with `limitJson`. */
export function limitBody(maxSize: number): MiddlewareHandler {
  const refuse = (): never => {
    throw new ForaError('tooLarge', 'too_large', `The request's body is over the limit of ${maxSize} bytes.`)
  }
  const counting = bodyLimit({ maxSize, onError: refuse })
  return (c, next) => {
    // Node holds a body to its stated length, so only one without needs counting, which takes a costly Web stream.
    const stated = c.req.header('content-length')
    if (stated === undefined) return counting(c, next)
    return Number(stated) > maxSize ? refuse() : next()
  }
}

/** For a JSON body. It also keeps the exact bytes, which a request's signature covers. */
export function limitJson(maxSize: number): MiddlewareHandler {
  const limit = limitBody(maxSize)
  return (c, next) =>
    limit(c, async () => {
      if (c.req.method === 'POST') checkJsonShape(new Uint8Array(await c.req.arrayBuffer()))
      await next()
    })
}

export interface JsonContent<Schema> {
  readonly description: string
  readonly required: true
  readonly content: { readonly 'application/json': { readonly schema: Schema } }
}

/** Describes a JSON body, of a request or a response. */
export function json<Schema extends z.ZodType>(schema: Schema, description: string): JsonContent<Schema> {
  return { description, required: true, content: { 'application/json': { schema } } }
}

export const communityPath = '/api/v1/communities/{did}'

export const didParameter = z.object({ did: z.string().describe("The community's DID") })
