import { constants, generateKeyPairSync, sign } from 'node:crypto'
import * as fedify from '@fedify/fedify'
import fc from 'fast-check'
import { createSignature } from 'http-message-sig'
import { describe, expect, it } from 'vitest'
import { ForaError } from '../../../protocol/errors.ts'
import { newRsaKey } from '../../../test/support/fediverse/scripted-peer.ts'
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
const holds = async (request, at = now()) => claimHolds(readClaim(request, at), publicKey)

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
    expect(await claimHolds(readClaim(incoming(headers), now()), generateKeyPairSync('ed25519').publicKey)).toBe(false)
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
  expect(await claimHolds(readClaim(incoming({ digest, signature }), 150), pair.publicKey)).toBe(true)
  await expect(holds(incoming({ digest, signature }), 201)).rejects.toMatchObject({ code: 'stale_signature' })
})

describe('an RFC 9421 signature that a library made', () => {
  const fields = { 'content-digest': `sha-256=:${digestOf(body)}:`, host: url.host, 'x-list': 'a, b;c="d"' }
  const pss = { key: privateKey, padding: constants.RSA_PKCS1_PSS_PADDING }
  const signers = {
    'rsa-v1_5-sha256': (bytes) => sign('sha256', bytes, privateKey),
    'rsa-pss-sha512': (bytes) => sign('sha512', bytes, pss),
  }

  async function signed(components, { query = '', alg = 'rsa-v1_5-sha256', ...parameters } = {}) {
    const target = url.pathname + query
    const listed = Object.entries(fields).map(([name, value]) => ({ name, value }))
    const { signature, signatureInput } = await createSignature(
      { kind: 'request', method: 'POST', targetUri: url.origin + target, requestTarget: target, fields: listed },
      {
        components,
        parameters: { created: now(), keyid: key.id, alg, ...parameters },
        signer: { algorithm: alg, sign: signers[alg] },
      },
    )
    return incoming({ ...fields, signature, 'signature-input': signatureInput }, { target })
  }

  it('holds over any components in any order, and with any parameters', async () => {
    const needed = ['@method', '@authority', '@path', 'content-digest']
    const optional = ['@target-uri', '@request-target', '@scheme', '@query', 'host', 'x-list']
    const components = fc
      .subarray(optional)
      .chain((some) => fc.shuffledSubarray([...needed, ...some], { minLength: needed.length + some.length }))
    const options = fc.record(
      {
        query: fc.constantFrom('?b=1&a=%2F', '?a?b'),
        alg: fc.constantFrom(...Object.keys(signers)),
        nonce: fc.string(),
        expires: fc.constant(now() + 600),
      },
      { requiredKeys: [] },
    )
    const property = fc.asyncProperty(components, options, async (...args) => holds(await signed(...args)))
    await fc.assert(property, { seed: 1, numRuns: 100 })
  })

  it.each([
    ['has expired', (input) => `${input};expires=1`, /expired/],
    ['has no date', (input) => input.replace(/;created=\d+/, ''), /date cannot be read/],
    ['names a shared secret', (input) => input.replace('rsa-v1_5-sha256', 'hmac-sha256'), /its alg must be/],
    ['covers a part of the digest', (input) => input.replace('digest"', 'digest";key="md5"'), /or a part of it/],
    ['covers a header twice', (input) => input.replace('(', '("@method" '), /twice/],
    ['has another label', (input) => `other${input}`, /same name/],
  ])('is refused if it %s', async (_, change, why) => {
    const { headers } = await signed(['@method', '@target-uri', 'content-digest'])
    const changed = incoming({ ...headers, 'signature-input': change(headers['signature-input']) })
    await expect(holds(changed)).rejects.toThrow(why)
  })
})

it('checks a larger RSA key too, on another thread', async () => {
  const large = generateKeyPairSync('rsa', { modulusLength: 2560 })
  const request = { method: 'POST', url, body, scheme: 'cavage', now: Date.now() } as const
  const claim = readClaim(incoming(await signRequest({ ...request, key: { ...key, ...large } })), now())
  expect([await claimHolds(claim, large.publicKey), await claimHolds(claim, publicKey)]).toEqual([true, false])
})
