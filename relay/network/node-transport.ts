import { request as http, type IncomingMessage } from 'node:http'
import { request as https } from 'node:https'
import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'
import type { Transport } from '../../chain-client/nodes/transport.ts'

/** For the nodes that the operator has named. `fetch` and its streams would be a third of all that an idle host does. */
export const postToNode: Transport = async ({ url, headers, body, signal }) => {
  const options = { method: 'POST', headers: { ...headers, 'accept-encoding': 'gzip', 'user-agent': 'Fora' }, signal }
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    ;(url.protocol === 'https:' ? https : http)(url, options, resolve).on('error', reject).end(body)
  })
  const isPacked = response.headers['content-encoding'] === 'gzip'
  return {
    status: response.statusCode as number,
    header: (name) => response.headers[name]?.toString(),
    body: isPacked ? pipeline(response, createGunzip(), () => {}) : response,
  }
}
