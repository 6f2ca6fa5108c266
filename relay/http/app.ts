import type { OpenAPIHono } from '@hono/zod-openapi'
import { cors } from 'hono/cors'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import { createApi } from './api.ts'
import { answerErrors, problemResponse } from './errors.ts'
import { describeApi, openApiPath } from './openapi.ts'

export function createApp(context: HostContext, jobs: readonly Job[]): OpenAPIHono {
  const app = createApi()
  // A page from one host must be able to use another. No route reads a cookie, so any origin may call.
  app.use('/api/*', cors({ maxAge: 86_400 }))
  for (const { routes } of jobs) if (routes !== undefined) app.route('/', routes)
  let description: string | undefined
  app.get(openApiPath, (c) => {
    description ??= JSON.stringify(describeApi(app, context.origin))
    return c.body(description, 200, { 'content-type': 'application/json' })
  })
  app.notFound((c) => problemResponse(new ForaError('notFound', 'not_found', `Nothing is at ${quoted(c.req.path)}.`)))
  app.onError(answerErrors(context.log))
  return app
}
