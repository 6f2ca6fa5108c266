import { listen } from '../../../relay/http/server.ts'

export type HostProxy = Awaited<ReturnType<typeof startHostProxy>>

/** Answers in a host's place. `honest` asks the host behind the proxy. */
export type Meddle = (path: string, honest: () => Promise<Response>, request: Request) => Promise<Response>

/** Stands in front of a test's own host, to cut a link or to turn the host hostile. */
export async function startHostProxy(target: string, port = 0) {
  const server = await listen('127.0.0.1', port)
  const proxy = {
    origin: `http://127.0.0.1:${server.port}`,
    host: `127.0.0.1:${server.port}`,
    cut: false,
    meddle: ((_, honest) => honest()) as Meddle,
    close: server.close,
  }
  server.serve(async (request: Request) => {
    const { pathname, search } = new URL(request.url)
    const body = request.method === 'GET' ? undefined : await request.arrayBuffer()
    const honest = async () => {
      const answer = await fetch(target + pathname + search, { method: request.method, headers: request.headers, body })
      const headers = { 'content-type': answer.headers.get('content-type') ?? '' }
      return new Response(await answer.arrayBuffer(), { status: answer.status, headers })
    }
    const down = () => new Response(null, { status: 502 })
    return proxy.cut
      ? down()
      : proxy.meddle(pathname, honest, new Request(request.url, { method: request.method, body })).catch(down)
  })
  return proxy
}
