import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { QuerySmartContractStateRequest, QuerySmartContractStateResponse } from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { jsonBytes, parseJsonBytes } from '../../../chain-client/nodes/wasm-queries.ts'
import type { Json } from '../loopback.ts'

export interface Call {
  readonly method: string
  readonly params: Json
}

/** Asks the real node, by default the call at hand. Throws a JSON-RPC error's text. */
export type Forward = (call?: Call) => Promise<Json>

/** Returns a call's result, or a whole `Response`. What it throws becomes a JSON-RPC error; `hangUp` and `silence` give no answer. */
export type Intercept = (call: Call, forward: Forward) => unknown

export interface NodeProxy {
  readonly url: string
  /** Every call so far. */
  readonly calls: Call[]
  /** Requests for a websocket, none of which is granted. */
  readonly upgrades: string[]
  /** Undefined while the proxy is honest. */
  intercept: Intercept | undefined
  close(): Promise<void>
}

export const hangUp = Symbol('closes the connection')
export const silence = new Promise<never>(() => {})

/** Stands between a client and a node of the test's own, and misbehaves on demand. */
export async function startNodeProxy(node: string, intercept?: Intercept): Promise<NodeProxy> {
  const ask = async (call: Call): Promise<Json> => {
    const response = await fetch(node, { method: 'POST', body: JSON.stringify({ jsonrpc: '2.0', id: 1, ...call }) })
    const { result, error } = await response.json()
    if (error !== undefined) throw new Error(error.data ?? error.message)
    return result
  }
  const server = createServer(async (request, response) => {
    const { id, method, params } = (await json(request).catch(() => ({}))) as Json
    const call = { method, params }
    proxy.calls.push(call)
    const forward: Forward = (other = call) => ask(other)
    try {
      const result = await (proxy.intercept === undefined ? forward() : proxy.intercept(call, forward))
      if (result === hangUp) response.destroy()
      else if (result instanceof Response)
        response.writeHead(result.status, [...result.headers].flat()).end(Buffer.from(await result.arrayBuffer()))
      else response.end(JSON.stringify({ jsonrpc: '2.0', id, result }))
    } catch (error) {
      const failure = { code: -32603, message: 'Internal error', data: (error as Error).message }
      response.end(JSON.stringify({ jsonrpc: '2.0', id, error: failure }))
    }
  })
  server.on('upgrade', (request, socket) => {
    proxy.upgrades.push(request.url ?? '')
    socket.destroy()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const proxy: NodeProxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls: [],
    upgrades: [],
    intercept,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      await closed
    },
  }
  return proxy
}

export function tooManyRequests(retryAfter?: string): Response {
  return new Response('Slow down', { status: 429, headers: retryAfter ? { 'retry-after': retryAfter } : {} })
}

/** Answers one gRPC method of the application itself: with a value, or with an error's words. */
export function answering(path: string, answer: Uint8Array | string): Intercept {
  return async (call, forward) => {
    if (call.params.path !== path) return forward()
    const { sync_info } = await forward({ method: 'status', params: {} })
    const said =
      typeof answer === 'string' ? { code: 6, log: answer } : { code: 0, value: Buffer.from(answer).toString('base64') }
    return { response: { height: sync_info.latest_block_height, ...said } }
  }
}

const smartPath = '/cosmwasm.wasm.v1.Query/SmartContractState'

/** The contract and message of a call that is a smart query. */
export function smartQueryOf({ method, params }: Call): { address: string; message: Json } | undefined {
  if (method !== 'abci_query' || params.path !== smartPath) return undefined
  const { address, queryData } = QuerySmartContractStateRequest.decode(Buffer.from(params.data, 'hex'))
  return { address, message: parseJsonBytes(queryData) }
}

/** Rewrites each page of a log: `{entries, head, height, time}`, given the query's `{after, limit}`. */
export function editingPages(edit: (page: Json, query: Json) => Json | Promise<Json>): Intercept {
  return async (call, forward) => {
    const query = smartQueryOf(call)?.message.log
    const result = await forward()
    if (query === undefined || result.response.code !== 0) return result
    const { data } = QuerySmartContractStateResponse.decode(Buffer.from(result.response.value, 'base64'))
    const page = await edit(parseJsonBytes(data), query)
    const value = Buffer.from(QuerySmartContractStateResponse.encode({ data: jsonBytes(page) }).finish())
    return { response: { ...result.response, value: value.toString('base64') } }
  }
}
