import type { Context, ErrorHandler, Handler } from 'hono'
import { HTTPException } from 'hono/http-exception'
import type { Logger } from 'pino'
import { ForaError, fromProblem, toProblem } from '../../protocol/errors.ts'

export function problemResponse(error: ForaError): Response {
  const problem = toProblem(error)
  // The rest of an oversized body is never read, so its connection cannot be used again.
  const headers = {
    'content-type': 'application/problem+json',
    ...(error.kind === 'tooLarge' && { connection: 'close' }),
  }
  return new Response(JSON.stringify(problem), { status: problem.status, headers })
}

/** The error as a user may see it; undefined for a fault of ours. */
export function explain(error: Error): ForaError | undefined {
  if (error instanceof ForaError) return error
  if (error instanceof HTTPException) {
    return fromProblem(error.status === 415 ? 400 : error.status, { code: 'invalid_request', detail: error.message })
  }
  if (/^SQLITE_(FULL|IOERR)/.test((error as { code?: string }).code ?? '')) {
    return new ForaError('unavailable', 'storage_failed', 'This host cannot write to its disk. Try another host.')
  }
  return undefined
}

export function answerErrors(log: Logger): ErrorHandler {
  return (error, c) => {
    const known = explain(error)
    if (known === undefined || known.code === 'storage_failed') {
      log.error({ err: error, method: c.req.method, path: c.req.path }, 'request failed')
    }
    if (known !== undefined) return problemResponse(known)
    const problem = { title: 'internal', status: 500, code: 'internal', detail: 'This host failed; its log says why.' }
    return c.json(problem, 500, { 'content-type': 'application/problem+json' })
  }
}

/** For a route that pages link to: a browser is passed on to the pages, which find the `refusal` and explain it. */
export function explainToBrowsers(answer: (c: Context) => Promise<Response>): Handler {
  return (c, next) =>
    answer(c).catch(async (error) => {
      if (!(error instanceof ForaError) || !c.req.header('accept')?.includes('text/html')) throw error
      c.set('refusal', error)
      await next()
      if (!c.res.headers.get('content-type')?.startsWith('text/html')) c.res = problemResponse(error)
      return c.res
    })
}
