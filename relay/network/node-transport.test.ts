import { gzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { JsonRpc } from '../../chain-client/nodes/json-rpc.ts'
import { postWithFetch } from '../../chain-client/nodes/transport.ts'
import { hangUp, silence, startNodeProxy, tooManyRequests } from '../../test/support/chain/node-proxy.ts'
import { postToNode } from './node-transport.ts'

const packed = (text: string) => () => new Response(gzipSync(text), { headers: { 'content-encoding': 'gzip' } })

it.each([
  ['a packed answer', packed('{"result":{"word":"größer"}}'), { word: 'größer' }],
  ['one that unpacks to too much', packed(' '.repeat(20_000_000)), { code: 'answer_too_large' }],
  ['a refusal with a time', () => tooManyRequests('90'), { message: expect.stringContaining('1 minute 30 seconds') }],
  ['a hang-up', () => hangUp, { code: 'node_failed', isUnheard: false }],
  ['silence', () => silence, { code: 'node_timeout' }],
  ['a closed port', undefined, { code: 'node_failed', isUnheard: true }],
])('makes the same of %s as fetch does', async (_, intercept, expected) => {
  const node = await startNodeProxy('', intercept)
  if (intercept === undefined) await node.close()
  else onTestFinished(node.close)
  for (const transport of [postToNode, postWithFetch]) {
    const rpc = new JsonRpc(node.url, intercept?.() === silence ? 50 : 30_000, { transport })
    expect(await rpc.callOnce('status', {}).catch((error) => error)).toMatchObject(expected)
  }
})
