// A client written from docs/hosting-protocol.md, with none of Fora's own code for objects, requests or ranges.
import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { base58 } from '@scure/base'
import canonicalize from 'canonicalize'
import { expect, it, onTestFinished } from 'vitest'
import { communityDid, ScriptedCommunity } from '../support/hosts/scripted-community.ts'
import { startScriptedHost } from '../support/hosts/scripted-host.ts'

const page = readFileSync('docs/hosting-protocol.md', 'utf8')
const digest = (value: object) => hash('sha256', canonicalize(value), 'buffer')

it("takes the manual's example post and request, and names them as it says", async () => {
  const script = new ScriptedCommunity()
  const { did, key } = script.member('fern')
  const host = await startScriptedHost(script)
  onTestFinished(host.stop)

  const { proof: example, ...written } = JSON.parse(/```json\n(.*?)```/s.exec(page)[1])
  const activity = { ...written, actor: did, audience: communityDid }
  const keyid = `${did}#${key.publicKey}`
  const options = { ...example, '@context': activity['@context'], verificationMethod: keyid, proofValue: undefined }
  const proofValue = `z${base58.encode(await key.sign(Buffer.concat([digest(options), digest(activity)])))}`
  const body = JSON.stringify({ ...activity, proof: { ...options, proofValue } })

  const url = `${host.origin}/api/v1/communities/${communityDid}/outbox`
  const contentDigest = `sha-256=:${hash('sha256', body, 'base64')}:`
  const input = /^Signature-Input: fora=(.*)$/m
    .exec(page)[1]
    .replace(/(?<=created=)\d+/, `${Math.floor(Date.now() / 1000)}`)
    .replace('<nonce>', 'a'.repeat(16))
    .replace('<DID>#<Multikey>', keyid)
  const base = `"@method": POST\n"@target-uri": ${url}\n"content-digest": ${contentDigest}\n"@signature-params": ${input}`
  const signature = `fora=:${Buffer.from(await key.sign(Buffer.from(base))).toString('base64')}:`
  const headers = { 'content-digest': contentDigest, 'signature-input': `fora=${input}`, signature }
  const answer = await fetch(url, { method: 'POST', headers, body })

  const id = Date.parse(activity.published).toString(16).padStart(12, '0') + digest(activity).toString('hex', 0, 26)
  expect([answer.status, await answer.json()]).toEqual([201, { id, state: 'stored' }])
  const position = id + hash('sha256', key.publicKey).slice(0, 8)
  const ranges = [{ prefix: '' }, { prefix: '', fingerprint: hash('sha256', position, 'base64url').slice(0, 22) }]
  expect((await host.ask('replication/ranges', { body: { ranges } })).ranges).toEqual([{ positions: [position] }, null])
})
