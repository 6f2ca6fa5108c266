import { once } from 'node:events'
import { Agent, createServer, request as forward, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'

export interface Mistakes {
  /** Passes on the caller's own X-Forwarded-For. */
  believesCaller?: boolean
  /** The status with which the proxy itself answers a request. */
  keeps?: (request: IncomingMessage) => number | undefined
}

/** As nginx does by default, it reads a whole request, then sends it on a new connection with the upstream as Host. */
export async function startReverseProxy(port: number) {
  const server = createServer(async (request, response) => {
    const status = proxy.mistakes.keeps?.(request)
    if (status !== undefined) {
      const headers = status === 301 ? { location: 'https://elsewhere.example/' } : {}
      return void request.resume().on('end', () => response.writeHead(status, headers).end('<h1>The proxy</h1>'))
    }
    const chain = [request.headers['x-forwarded-for'], !proxy.mistakes.believesCaller && request.socket.remoteAddress]
    const headers = {
      ...request.headers,
      host: `127.0.0.1:${port}`,
      'x-forwarded-for': chain.filter(Boolean).join(', '),
    }
    const body = await buffer(request)
    const options = { host: '127.0.0.1', port, method: request.method, path: request.url, headers }
    forward({ ...options, agent: new Agent({ keepAlive: true }) })
      .on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)))
      .on('error', () => response.headersSent || response.writeHead(502).end())
      .end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const proxy = {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    mistakes: {} as Mistakes,
    close: () => server.close().closeAllConnections(),
  }
  return proxy
}
