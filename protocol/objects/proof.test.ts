import { readFileSync } from 'node:fs'
import { base58 } from '@scure/base'
import { describe, expect, it } from 'vitest'
import { keyOf } from '../../test/support/hosts/scripted-community.ts'
import { signerFromSecret } from '../keys.ts'
import { addProof, verifyProof } from './proof.ts'

describe.skipIf(!process.env.FORA_VECTORS)("the W3C's vectors", () => {
  const read = (name) => JSON.parse(readFileSync(`${process.env.FORA_VECTORS}/eddsa-jcs-2022/${name}.json`, 'utf8'))

  it('signs the document to the same proof', async () => {
    const signer = signerFromSecret('ed25519', base58.decode(read('keyPair').privateKeyMultibase.slice(1)).subarray(2))
    const { verificationMethod, created } = read('proofConfigJCS')
    expect(await addProof(read('unsigned'), { verificationMethod, created }, signer)).toEqual(read('signedJCS'))
  })

  it('accepts the signed document, and no altered one', () => {
    const [signed, key] = [read('signedJCS'), read('keyPair').publicKeyMultibase]
    expect(verifyProof(signed, key)).toBe(true)
    expect(verifyProof({ ...signed, name: 'Other' }, key)).toBe(false)
    expect(verifyProof({ ...signed, proof: { ...signed.proof, created: '2024-01-01T00:00:00Z' } }, key)).toBe(false)
    expect(verifyProof(signed, keyOf('other').publicKey)).toBe(false)
  })
})

it('lets a document gain contexts only after those that were signed', async () => {
  const key = keyOf('a')
  const signed = await addProof({ '@context': ['a', 'b'], name: 'x' }, { verificationMethod: 'k' }, key)
  expect(verifyProof({ ...signed, '@context': ['a', 'b', 'c'] }, key.publicKey)).toBe(true)
  expect(verifyProof({ ...signed, '@context': ['c', 'a', 'b'] }, key.publicKey)).toBe(false)
  expect(verifyProof({ name: 'x' }, key.publicKey)).toBe(false)
})
