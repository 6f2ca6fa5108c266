import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { getRequestListener } from '@hono/node-server'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'

type Handler = Parameters<typeof getRequestListener>[0]

export type RequestObserver = (request: IncomingMessage, response: ServerResponse) => void

export interface HttpServer {
  readonly port: number
  /** The port is taken first because a host's own address goes into everything that it builds. */
  serve(handler: Handler, observe?: RequestObserver): void
  /** Takes no new request, and lets those under way finish for a while. */
  close(graceMs?: number): Promise<void>
}

const advice: Readonly<Record<string, string>> = {
  EADDRINUSE: 'Another program has that port. Stop it, or choose another with --port.',
  EACCES: 'Ports under 1024 need privileges. Choose a higher --port, and put a reverse proxy in front.',
}

/** A caller that is still sending would see a broken connection, and not the reason for an early refusal. */
async function afterBody(incoming: Readable & { readonly complete: boolean }, answered: unknown): Promise<unknown> {
  const response = await answered
  // A stream that was opened on the body and is no longer read would pause it again.
  if (!incoming.complete) await finished(incoming.removeAllListeners('data').resume()).catch(() => {})
  return response
}

export async function listen(address: string, port: number): Promise<HttpServer> {
  let handler: Handler = () => new Response('Starting', { status: 503 })
  let observer: RequestObserver | undefined
  const answer = getRequestListener((request, env) => {
    const length = Number(env.incoming.headers['content-length'])
    const answered = handler(request, env)
    return length > 0 && length <= limits.discardedBytes.value ? afterBody(env.incoming, answered) : answered
  })
  const eventStreams = new Set<ServerResponse>()
  const options = {
    maxHeaderSize: limits.headerBytes.value,
    headersTimeout: limits.headerMs.value,
    requestTimeout: limits.requestMs.value,
    // Longer than a proxy's, which would otherwise send a request down a connection just as it closes.
    keepAliveTimeout: 125_000,
  }
  const server = createServer(options, (request, response) => {
    observer?.(request, response)
    if (request.headers.accept === 'text/event-stream') {
      eventStreams.add(response.once('close', () => eventStreams.delete(response)))
    }
    void answer(request, response)
  })
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  try {
    await once(server.listen(port, address), 'listening')
  } catch (error) {
    const next =
      advice[(error as NodeJS.ErrnoException).code ?? ''] ?? "Set --listen to one of this machine's addresses."
    throw new ForaError('conflict', 'port_taken', `Cannot listen on ${address}:${port} (${messageOf(error)}). ${next}`)
  }
  return {
    port: (server.address() as AddressInfo).port,
    serve(next, observe) {
      handler = next
      observer = observe
    },
    async close(graceMs = 3000) {
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs)
      const sweep = setInterval(() => {
        server.closeIdleConnections()
        // Node does not count as idle one that has never carried a request, such as clients open in advance.
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
        // These never finish, and a browser opens them again by itself.
        for (const stream of eventStreams) stream.destroy()
      }, 20)
      await new Promise((resolve) => server.close(resolve))
      clearTimeout(deadline)
      clearInterval(sweep)
    },
  }
}
