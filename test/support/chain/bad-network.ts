// What public nodes do every week, all at once, before a real node of the test's own.
import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import type { LocalChain } from '../../../localnet/local-chain.ts'
import type { Json } from '../loopback.ts'
import type { Call } from './node-proxy.ts'

/** The share of requests that meets each. `dropped` is a share of the transactions. */
export interface Odds {
  limited: number
  lagging: number
  failing: number
  html: number
  cut: number
  dropped: number
}

export const usualOdds: Odds = { limited: 0.01, lagging: 0.25, failing: 0.04, html: 0.02, cut: 0.03, dropped: 0.25 }
export const noOdds: Odds = { limited: 0, lagging: 0, failing: 0, html: 0, cut: 0, dropped: 0 }

export interface BadNetwork {
  readonly url: string
  readonly odds: Odds
  /** How often each has happened. */
  readonly met: Odds
  close(): Promise<void>
}

/** Mulberry32. */
function seeded(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
}

export async function startBadNetwork(node: string, seed = 1, given: Partial<Odds> = {}): Promise<BadNetwork> {
  const [odds, met] = [{ ...usualOdds, ...given }, { ...noOdds }]
  const random = seeded(seed)
  // Transactions are few, so they draw from a sequence of their own, and the first is always among the dropped.
  const randomDrop = seeded(seed + 1)
  const meets = (trouble: keyof Odds, draw = random()) => draw < odds[trouble] && ++met[trouble] > 0
  const dropped = new Set<string>()
  let limitedUntil = 0

  const ask = async (call: Call): Promise<Json> =>
    (await fetch(node, { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id: 1, ...call }) })).json()
  const failure = (data: string) => ({ error: { code: -32603, message: 'Internal error', data } })

  /** As the second node behind the address answers, which is one block behind. */
  async function askLagging({ method, params }: Call): Promise<Json> {
    const status = await ask({ method: 'status', params: {} })
    const height = Number(status.result.sync_info.latest_block_height) - 1
    const asked = Number(params.height ?? 0)
    if (method === 'status') {
      const { header } = (await ask({ method: 'commit', params: { height: `${height}` } })).result.signed_header
      Object.assign(status.result.sync_info, { latest_block_height: header.height, latest_block_time: header.time })
      return status
    }
    if (!['abci_query', 'commit', 'validators'].includes(method)) return ask({ method, params })
    if (asked <= height) return ask({ method, params: { ...params, height: `${asked || height}` } })
    if (method === 'abci_query') return ask({ method, params: { ...params, height: `${asked + 1e6}` } })
    return failure(`height ${asked} must be less than or equal to the current blockchain height ${height}`)
  }

  function answer(call: Call, isLagging: boolean): Promise<Json> | Json {
    if (call.method !== 'broadcast_tx_sync') return isLagging ? askLagging(call) : ask(call)
    // A mempool that has lost a transaction still remembers its bytes.
    if (dropped.has(call.params.tx)) return failure('tx already exists in cache')
    if (!meets('dropped', met.dropped === 0 ? 0 : randomDrop())) return ask(call)
    dropped.add(call.params.tx)
    return { result: { code: 0, log: '' } }
  }

  async function serve(call: Call, response: ServerResponse): Promise<unknown> {
    if (performance.now() > limitedUntil && meets('limited')) limitedUntil = performance.now() + 1000
    if (performance.now() <= limitedUntil) return response.writeHead(429, { 'retry-after': '1' }).end('Slow down')
    const [isFailing, isHtml, isCut, isLagging] = [meets('failing'), meets('html'), meets('cut'), meets('lagging')]
    // A gateway fails before the node hears the call, or after.
    const text = isFailing && random() < 0.5 ? '' : JSON.stringify(await answer(call, isLagging))
    if (isFailing)
      return response.writeHead([500, 502, 503, 504][Math.floor(random() * 4)] as number).end('Bad gateway')
    if (isHtml) return response.writeHead(200, { 'content-type': 'text/html' }).end('<title>Just a moment…</title>')
    if (!isCut) return response.end(text)
    response.writeHead(200, { 'content-length': Buffer.byteLength(text) })
    return response.write(text.slice(0, text.length >> 1), () => response.destroy())
  }

  const server = createServer((request, response) =>
    json(request)
      .then(({ method, params }: Json) => serve({ method, params }, response))
      .catch(() => response.destroy()),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = async () => {
    const closed = new Promise((resolve) => server.close(resolve))
    server.closeAllConnections()
    await closed
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, odds, met, close }
}

/** The same chain, as reached through a bad network for the rest of the test. */
export async function behindBadNetwork(local: LocalChain, seed?: number, odds?: Partial<Odds>) {
  const network = await startBadNetwork(local.config.nodes[0] as string, seed, odds)
  onTestFinished(network.close)
  const chain: LocalChain = { ...local, config: { ...local.config, nodes: [network.url] } }
  return { network, chain }
}
