import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import { ForaError, messageOf } from '../../protocol/errors.ts'

type Handler = Parameters<typeof getRequestListener>[0]

export interface HttpServer {
  readonly port: number
  /** The port is taken first because a host's own address goes into everything that it builds. */
  serve(handler: Handler): void
  /** Lets requests under way finish, for a few seconds. */
  close(): Promise<void>
}

const graceMs = 3000

export async function listen(address: string, port: number): Promise<HttpServer> {
  let handler: Handler = () => new Response('Starting', { status: 503 })
  const server = createServer(getRequestListener((request, env) => handler(request, env)))
  try {
    await once(server.listen(port, address), 'listening')
  } catch (error) {
    const message = `Cannot listen on ${address}:${port} (${messageOf(error)}). Choose another port with --port.`
    throw new ForaError('conflict', 'port_taken', message)
  }
  return {
    port: (server.address() as AddressInfo).port,
    serve(next) {
      handler = next
    },
    async close() {
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs)
      const sweep = setInterval(() => server.closeIdleConnections(), 20)
      await new Promise((resolve) => server.close(resolve))
      clearTimeout(deadline)
      clearInterval(sweep)
    },
  }
}
