import { listen } from '../../relay/http/server.ts'

// biome-ignore lint/suspicious/noExplicitAny: tests reach into whatever was on the wire
export type Json = Record<string, any>

export interface Loopback {
  readonly origin: string
  /** As `allowHosts` names it. */
  readonly host: string
  readonly port: number
  close(): Promise<void>
}

/** A server of the test's own on a free loopback port. */
export async function serveOnLoopback(answer: (request: Request) => Response | Promise<Response>): Promise<Loopback> {
  const { port, serve, close } = await listen('127.0.0.1', 0)
  serve((request) => answer(request))
  return { origin: `http://127.0.0.1:${port}`, host: `127.0.0.1:${port}`, port, close }
}
