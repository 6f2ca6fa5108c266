import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../protocol/limits.ts'
import { signRequest } from '../../protocol/requests/signed-request.ts'
import { communityDid, keyOf, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../test/support/hosts/scripted-host.ts'

const script = new ScriptedCommunity()
const alice = script.member('alice')
const self = { did: alice.did, device: alice.key }
const path = `/api/v1/communities/${communityDid}`
let dir: string
let host: ScriptedHost
let clock: number
const start = (port) => startScriptedHost(script, { file: join(dir, 'host.sqlite'), port, now: () => clock })
beforeEach(async () => {
  dir = mkdtempSync(join(tmpdir(), 'fora-'))
  clock = Date.now()
  host = await start(0)
})
afterEach(async () => {
  await host.stop()
  rmSync(dir, { recursive: true })
})

const inbox = (query = '') => ({ method: 'GET', url: `${host.origin}${path}/inbox${query}` })
const outbox = async (text) => ({
  method: 'POST',
  url: `${host.origin}${path}/outbox`,
  body: Buffer.from(JSON.stringify((await alice.post(text)).activity)),
})
const send = async ({ url, method, body }, headers) => {
  const response = await fetch(url, { method, body, headers: { ...headers, connection: 'close' } })
  return (await response.json()).code ?? response.status
}

it('takes a request once, also across a restart, and forgets it when its age refuses it', async () => {
  const headers = await signRequest(inbox(), self, clock)
  const answers = await Promise.all([send(inbox(), headers), send(inbox(), headers)])
  expect(answers.sort()).toEqual([200, 'replayed_request'])
  await host.stop()
  host = await start(host.port)
  clock += limits.requestSeconds.value * 1000
  expect(await send(inbox(), headers)).toBe('replayed_request')
  clock += 1000
  expect(await send(inbox(), headers)).toBe('stale_request')
  expect(await send(inbox(), await signRequest(inbox(), self, clock))).toBe(200)
  expect(host.context.db.prepare('SELECT count(*) FROM used_nonces').pluck().get()).toBe(1)
})

it('binds a signature to the host, the path, the query and the body', async () => {
  const post = await outbox('signed')
  const other = await outbox('swapped')
  const signed = await signRequest(post, self, clock)
  const { 'content-digest': digest } = await signRequest(other, self, clock)
  const elsewhere = { ...inbox(), url: `https://other.example${path}/inbox` }
  const refused = [
    send(inbox(), await signRequest(elsewhere, self, clock)),
    send({ ...inbox(), url: `${host.origin}${path}/export` }, await signRequest(inbox(), self, clock)),
    send(inbox('?limit=2'), await signRequest(inbox('?limit=1'), self, clock)),
    send(other, signed),
    send(other, { ...signed, 'content-digest': digest }),
    send({ ...post, body: undefined }, signed),
    send(post, await signRequest({ ...post, body: undefined }, self, clock)),
    send(inbox(), { signature: 'fora=:AA==:', 'signature-input': 'fora=(' }),
  ]
  expect(await Promise.all(refused)).toEqual(refused.map(() => 'bad_request_signature'))
  expect(await send(post, signed)).toBe(201)
})

it('says why it does not believe a caller', async () => {
  const as = async (identity, at = clock) => send(inbox(), await signRequest(inbox(), identity, at))
  expect(await send(inbox(), {})).toBe('unsigned')
  expect(await as(self, clock + 3_600_000)).toBe('stale_request')
  expect(await as({ did: alice.did, device: keyOf('mallory') })).toBe('unknown_request_key')
  expect(await as({ did: alice.did, device: { ...alice.key, sign: keyOf('mallory').sign } })).toBe(
    'bad_request_signature',
  )
  expect(await as({ did: 'did:web:stranger.example', device: alice.key })).toBe('not_member')
})
