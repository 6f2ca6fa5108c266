import { once } from 'node:events'
import { type AddressInfo, createServer, type Server } from 'node:net'

async function hold(port: number): Promise<Server> {
  const server = createServer().listen(port, '127.0.0.1')
  await once(server, 'listening')
  return server
}

/** Distinct free ports on loopback: each wished-for port if it is free, and else, or for 0, any. */
export async function freePorts(wishes: readonly number[]): Promise<number[]> {
  const servers = await Promise.all(wishes.map((port) => hold(port).catch(() => hold(0))))
  const ports = servers.map((server) => (server.address() as AddressInfo).port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}
