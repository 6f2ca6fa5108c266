import { generateKeyPairSync, sign } from 'node:crypto'
import * as fedify from '@fedify/fedify'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ForaError } from '../../../protocol/errors.ts'
import { newRsaKey } from '../../../test/support/scripted-peer.ts'
import { readClaim, signRequest } from './schemes.ts'
import { claimHolds, digestOf } from './signature.ts'

const { publicKey, privateKey } = newRsaKey()
const key = { id: 'https://peer.test/u#key', privateKey }
const url = new URL('https://host.test/c/x/inbox')
const body = '{"content":"é"}'
const now = () => Math.floor(Date.now() / 1000)
const incoming = (headers, change = {}) => ({
  method: 'POST',
  origin: url.origin,
  target: '/c/x/inbox',
  headers,
  body: Buffer.from(body),
  ...change,
})
const holds = async (request, at = now()) => claimHolds(await readClaim(request, at), publicKey)

describe.each([
  ['cavage', 'draft-cavage-http-signatures-12'],
  ['rfc9421', 'rfc9421'],
] as const)('%s', (scheme, spec) => {
  const signed = () => signRequest({ method: 'POST', url, body, key, scheme, now: Date.now() })

  it("verifies Fedify's signature", async () => {
    const theirs = await fedify.importJwk({ ...privateKey.export({ format: 'jwk' }), alg: 'RS256' }, 'private')
    const request = await fedify.signRequest(new Request(url, { method: 'POST', body }), theirs, new URL(key.id), {
      spec,
    })
    expect(await holds(incoming({ ...Object.fromEntries(request.headers), 'user-agent': 'Café' }))).toBe(true)
  })

  it('fails for another key, host, path or body', async () => {
    const headers = await signed()
    expect(await holds(incoming(headers))).toBe(true)
    expect(await claimHolds(await readClaim(incoming(headers), now()), generateKeyPairSync('ed25519').publicKey)).toBe(
      false,
    )
    expect(await holds(incoming(headers, { origin: 'https://other.test' }))).toBe(false)
    expect(await holds(incoming(headers, { target: '/inbox' }))).toBe(false)
    await expect(holds(incoming(headers, { body: Buffer.from('{}') }))).rejects.toMatchObject({ code: 'bad_digest' })
  })

  it.each([-3700, 3700])('is stale %i seconds away', async (shift) => {
    await expect(holds(incoming(await signed()), now() + shift)).rejects.toMatchObject({ code: 'stale_signature' })
  })

  it('must cover the digest', async () => {
    const bodiless = await signRequest({ method: 'POST', url, key, scheme, now: Date.now() })
    await expect(holds(incoming({ ...(await signed()), ...bodiless }))).rejects.toThrow(/must cover .*digest/)
  })

  it('answers any damage to a header with a refusal or a verdict', async () => {
    const headers = await signed()
    const damage = [
      fc.constantFrom(...Object.keys(headers)),
      fc.nat(150),
      fc.nat(20),
      fc.string({ maxLength: 5 }),
    ] as const
    const property = fc.asyncProperty(...damage, async (name, at, cut, insert) => {
      const value = headers[name].slice(0, at) + insert + headers[name].slice(at + cut)
      const outcome = await holds(incoming({ ...headers, [name]: value })).catch((error) => error)
      expect(typeof outcome === 'boolean' || (outcome instanceof ForaError && outcome.kind === 'unauthenticated')).toBe(
        true,
      )
    })
    await fc.assert(property, { seed: 1, numRuns: 400 })
  })
})

it('takes hs2019 with (created) and (expires), and an Ed25519 key', async () => {
  const pair = generateKeyPairSync('ed25519')
  const digest = `sha-512=${digestOf(body, 'sha-512')}`
  const text = `(request-target): post /c/x/inbox\n(created): 100\n(expires): 200\ndigest: ${digest}`
  const bytes = sign(null, Buffer.from(text), pair.privateKey).toString('base64')
  const signature = `keyId="k", algorithm="hs2019", created=100, expires=200, headers="(request-target) (created) (expires) digest", signature="${bytes}"`
  expect(await claimHolds(await readClaim(incoming({ digest, signature }), 150), pair.publicKey)).toBe(true)
  await expect(readClaim(incoming({ digest, signature }), 201)).rejects.toMatchObject({ code: 'stale_signature' })
})
