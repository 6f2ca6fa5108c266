import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { type Intercept, startNodeProxy, tooManyRequests } from '../../test/support/chain/node-proxy.ts'
import { connectChain } from '../chain.ts'
import { addressPrefixQuery } from './chain-queries.ts'
import { retryAfterMs } from './failures.ts'

let local: EmbeddedChain

beforeAll(async () => {
  local = await startEmbeddedChain({ blockMs: 50 })
  return local.stop
})

async function chainBehind(...intercepts: (Intercept | undefined)[]) {
  const proxies = await Promise.all(intercepts.map((intercept) => startNodeProxy(local.config.nodes[0], intercept)))
  for (const proxy of proxies) onTestFinished(proxy.close)
  const chain = connectChain({ ...local.config, nodes: proxies.map(({ url }) => url) })
  onTestFinished(() => chain.close())
  return { chain, proxies }
}

const http =
  (status: number, body = '<html>', headers = {}) =>
  () =>
    new Response(body, { status, headers })
const rpcError = (words: string) => () => Promise.reject(new Error(words))
const abciError = (log: string) => () => ({ response: { code: 26, log } })
const onQueries =
  (fail, times = Number.POSITIVE_INFINITY): Intercept =>
  (call, forward) =>
    call.method === 'abci_query' && times-- > 0 ? fail() : forward()

describe('what a node answers in place of a result', () => {
  it.each([
    ['HTTP 500', http(500)],
    ['HTTP 502', http(502)],
    ['HTTP 504', http(504)],
    ['a page of HTML', http(200)],
    ['half an answer', http(200, '{"jsonrpc":"2.0","id":1,"result":{"resp')],
    ['a timeout of its own', rpcError('context deadline exceeded')],
    ['a block that it lacks', rpcError('height 8 must be less than or equal to the current blockchain height 7')],
    ['a state that it lacks', abciError('cannot query with height in the future; please provide a valid height')],
    ['a commit under way', abciError('failed to load state at height 7; version does not exist (latest height: 7)')],
    ['no first block', abciError('WasmApp is not ready; please wait for first block: invalid height')],
  ])('is asked again after %s', async (_, fail) => {
    const { chain } = await chainBehind(onQueries(fail, 2))
    expect((await chain.ask(addressPrefixQuery)).answer).toBe('wasm')
  })

  it.each([
    ['node_forbidden', /wants a key/, http(401)],
    ['node_forbidden', /HTTP 403/, http(403, '{"error":"forbidden"}')],
    ['node_failed', /RPC address, and not its REST or gRPC/, http(404)],
    ['request_too_large', /this size/, http(413)],
    ['node_redirects', /Name the address that it leads to/, http(308, '', { location: '/elsewhere' })],
    ['rpc_error', /has closed that call/, rpcError('Method not found')],
    ['query_unanswered', /unknown query path/, abciError('unknown query path: unknown request')],
    ['node_busy', /left alone for 2 minutes/, () => tooManyRequests('120')],
    ['node_busy', /left alone for 1 hour/, http(503, '', { 'retry-after': '999999' })],
  ])('is %s, saying %s, and not asked again', async (code, message, fail) => {
    const { chain, proxies } = await chainBehind(onQueries(fail))
    const error = await chain.ask(addressPrefixQuery).catch((error) => error)
    expect(error).toMatchObject({ kind: 'unavailable', code, message: expect.stringMatching(message) })
    expect(proxies[0].calls.filter(({ method }) => method === 'abci_query')).toHaveLength(1)
  })
})

describe('a node that limits its callers', () => {
  it.each([
    ['as it says', () => tooManyRequests('1')],
    ['if it names no time', () => tooManyRequests()],
    ['if it says so in JSON-RPC', rpcError('Too Many Requests')],
  ])('is left alone %s, by every caller', async (_, refuse) => {
    const heard: number[] = []
    const { chain } = await chainBehind((_, forward) => (heard.push(performance.now()) === 1 ? refuse() : forward()))
    const first = chain.latest()
    await vi.waitUntil(() => chain.nodes.restMs > 0, { interval: 5 })
    await Promise.all([first, chain.latest(), chain.ask(addressPrefixQuery)])
    expect(heard[1] - heard[0]).toBeGreaterThan(990)
  })

  it('gives way at once to another', async () => {
    const { chain, proxies } = await chainBehind(() => tooManyRequests('5'), undefined)
    for (let round = 0; round < 3; round++) await chain.latest()
    expect(proxies[0].calls).toHaveLength(1)
  })

  it('is not waited for once the chain is closed', async () => {
    const { chain } = await chainBehind(() => tooManyRequests('9'))
    const asking = chain.latest()
    await vi.waitUntil(() => chain.nodes.restMs > 0)
    chain.close()
    await expect(asking).rejects.toMatchObject({ code: 'closed' })
  })

  it.each([
    [{ 'retry-after': '7' }, 7000],
    [{ 'retry-after': 'Mon, 05 Jan 2026 10:00:30 GMT', date: 'Mon, 05 Jan 2026 10:00:00 GMT' }, 30_000],
    [{ 'retry-after': 'soon' }, undefined],
    [{ 'retry-after': '-3' }, undefined],
    [{}, undefined],
  ])('is understood with %j', (headers, ms) => expect(retryAfterMs((name) => headers[name])).toBe(ms))
})

describe('a node whose block is a month old', () => {
  const stuck =
    (catchingUp: boolean): Intercept =>
    async (call, forward) => {
      const result = await forward()
      const old = { latest_block_height: '1', latest_block_time: new Date(Date.now() - 30 * 86_400_000).toISOString() }
      if (call.method === 'status') Object.assign(result.sync_info, old, { catching_up: catchingUp })
      return result
    }

  it.each([false, true])('is never believed once a better one is known (catching up: %s)', async (catchingUp) => {
    await vi.waitUntil(async () => (await connectChain(local.config).latest()).height > 1)
    const { chain, proxies } = await chainBehind(stuck(catchingUp), undefined)
    expect((await chain.latest()).height).toBeGreaterThan(1)
    proxies[1].intercept = http(403)
    await expect(chain.latest()).rejects.toThrow(/is stuck at block 1, of .* while the chain has reached/)
  })

  it.each([false, true])('serves while there is no better (catching up: %s)', async (catchingUp) => {
    const { chain } = await chainBehind(stuck(catchingUp), http(403))
    expect(chain.isOld(await chain.latest())).toBe(true)
  })
})
