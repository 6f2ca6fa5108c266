// Checks that several servers make, written without Fora's own code.
import { createHash, createPublicKey, verify } from 'node:crypto'
import { base58 } from '@scure/base'
import canonicalize from 'canonicalize'
import { expect } from 'vitest'
import type { Json } from '../support/loopback.ts'
import type { Knock } from './output.ts'

const sha256 = (text: string) => createHash('sha256').update(text).digest()

export const hostOf = (url: string) => new URL(url).host

/** Fails on an empty list, so that no requirement holds only because nothing was sent. */
export function some<Item>(items: Item[]): Item[] {
  expect(items).not.toEqual([])
  return items
}

/** Verifies a draft-cavage signature, and gives the actor who made it and what it covers. */
export function checkSignature({ method, url, headers, body }: Knock, served: Map<string, Json>) {
  const pairs = [...headers.get('signature').matchAll(/(\w+)="([^"]*)"/g)]
  const { keyId, algorithm, headers: names, signature } = Object.fromEntries(pairs.map((pair) => pair.slice(1)))
  const signer = served.get(keyId.replace(/#[\w-]+$/, ''))
  expect([algorithm, signer?.publicKey.id]).toEqual(['rsa-sha256', keyId])
  const covered = names.split(' ')
  const value = (name) =>
    name === '(request-target)' ? `${method.toLowerCase()} ${new URL(url).pathname}` : headers.get(name)
  const signed = Buffer.from(covered.map((name) => `${name}: ${value(name)}`).join('\n'))
  expect(verify('sha256', signed, signer.publicKey.publicKeyPem, Buffer.from(signature, 'base64'))).toBe(true)
  expect(headers.get('date')).toMatch(/^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/)
  expect(headers.get('digest')).toBe(method === 'POST' ? `SHA-256=${sha256(body).toString('base64')}` : null)
  return { signer: signer.id, covered }
}

/** FEP-8b32 */
export function proofHolds({ proof, ...document }: Json, multikey: string): boolean {
  const { proofValue, ...options } = proof
  const x = Buffer.from(base58.decode(multikey.slice(1)).slice(2)).toString('base64url')
  const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } })
  const hashes = Buffer.concat([options, document].map((part) => sha256(canonicalize(part))))
  return verify(null, hashes, key, base58.decode(proofValue.slice(1)))
}

/** Asserts that an actor's handle leads back to it, and gives the link. */
export async function checkWebFinger({ id, preferredUsername }: Json): Promise<Json> {
  const resource = `acct:${preferredUsername}@${hostOf(id)}`
  const { subject, links } = await (await fetch(new URL(`/.well-known/webfinger?resource=${resource}`, id))).json()
  const own = links.filter(({ rel }) => rel === 'self')
  expect([subject, own]).toMatchObject([resource, [{ href: id, type: 'application/activity+json' }]])
  return own[0]
}
