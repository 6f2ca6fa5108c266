// An HTTP service that lets in only those who are members at that moment. It keeps no accounts and no passwords.
//
//   COMMUNITY=did:fora:… RPC=https://rpc.example CHECKPOINT=<height>:<hash> PORT=3000 node members-only.js
//
// A member calls it with `fetch(await signRequest(identity, new Request(url)))`. Behind a proxy, set ORIGIN to the
// address that members use.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { ForaError, openCommunity } from 'fora'

const { COMMUNITY, RPC, CHECKPOINT, PORT = '3000' } = process.env
if (!COMMUNITY || !RPC) throw new Error('Set COMMUNITY and RPC.')

const community = await openCommunity(COMMUNITY, { rpc: RPC, checkpoint: CHECKPOINT })

const server = createServer().listen(Number(PORT), '127.0.0.1')
await once(server, 'listening')
const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
// Never the Host header: with that, another service could pass on here what a member had sent to it.
const { origin } = new URL(process.env.ORIGIN ?? `http://127.0.0.1:${port}`)

/** @type {Partial<Record<import('fora').ErrorKind, number>>} */
const statuses = { unauthenticated: 401, forbidden: 403, gone: 403 }

server.on('request', async ({ method, url, headers }, response) => {
  const answer = (/** @type {number} */ status, /** @type {object} */ body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  if (method !== 'GET' || !url?.startsWith('/')) return answer(405, { code: 'only_get' })
  try {
    const fields = Object.entries(headers).map(([name, value]) => [name, `${value}`])
    const request = new Request(origin + url, { headers: Object.fromEntries(fields) })
    const member = await community.verifyRequest(request, { signal: AbortSignal.timeout(10_000) })
    answer(200, { welcome: member.handle })
  } catch (error) {
    const status = error instanceof ForaError && statuses[error.kind]
    if (status) return answer(status, { code: error.code, message: error.message })
    // While the chain cannot be read, nobody gets in.
    console.error(error)
    answer(503, { code: 'unavailable' })
  }
})
console.log(origin)
