// One post, in both shapes, to 1,000 inboxes: from the order to send until the last POST has arrived.
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { startBuiltHost } from './publishing/built-host.ts'
import { type Sender, startBaseline } from './publishing/sender.ts'

const size = scaled(1000)
const arrivals = new EventTarget()
let seen = new Map<string, number>()
let awaited = 0

async function startSink(): Promise<Server> {
  const server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    // A host asks each server for its software first. One that names none gets both shapes.
    if (request.method === 'GET') return void response.writeHead(404).end()
    if (request.headers.signature === undefined) throw new Error('An unsigned request has arrived')
    request.resume().on('end', () => {
      response.writeHead(202).end()
      seen.set(request.url ?? '', (seen.get(request.url ?? '') ?? 0) + 1)
      if (--awaited === 0) arrivals.dispatchEvent(new Event('all'))
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server
}

// Ten inboxes to a server, so that the benchmark stays within a common limit on open files.
const sinks = await Promise.all(Array.from({ length: Math.ceil(size / 10) }, startSink))
const ports = sinks.map((sink) => (sink.address() as AddressInfo).port)
const inboxes = Array.from({ length: size }, (_, index) => `http://127.0.0.1:${ports[index % ports.length]}/${index}`)
const senders = await Promise.all([startBuiltHost(), startBaseline('fedify'), startBaseline('bare')])

/** POSTs a second. */
async function rate(sender: Sender): Promise<number> {
  seen = new Map()
  awaited = 2 * size
  const arrived = once(arrivals, 'all', { signal: AbortSignal.timeout(120_000) })
  const taken = await milliseconds(() => Promise.all([sender.send(), arrived]))
  // What a sender still does after its last POST must not count against the next.
  await setTimeout(600)
  if (seen.size !== size || [...seen.values()].some((count) => count !== 2))
    throw new Error('An inbox did not get both')
  return (2 * size * 1000) / taken
}

try {
  for (const sender of senders) await sender.follow(inboxes)
  const [host] = senders
  const measures = [
    () => rate(host),
    () => host.longestStall(),
    () => rate(senders[1]),
    () => rate(senders[2]),
  ] as const
  await interleaved(1, measures)
  const [fora, stall, fedify, bare] = await interleaved(5, measures)
  const row = { name: `Fan-out to ${size.toLocaleString('en')} inboxes`, unit: 'POSTs/s', fora }
  report({ ...row, baseline: { name: 'Fedify', value: fedify }, target: { atLeast: 1 } })
  report({ ...row, baseline: { name: 'sign and POST', value: bare }, target: { atLeast: 0.8 } })
  report({
    name: 'Longest stall of the event loop in a fan-out',
    unit: 'ms',
    fora: stall,
    baseline: { name: 'budget', value: 100 },
    target: { atMost: 1 },
  })
} finally {
  await Promise.all(senders.map((sender) => sender.stop()))
  for (const sink of sinks) sink.close().closeAllConnections()
}
