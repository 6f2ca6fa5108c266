import fc from 'fast-check'
import { expect, it } from 'vitest'
import * as urls from '../../../contexts/urls.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { inspectAddress, inspectDocument, type Sources } from './inspect.ts'

const refuse = (): never => {
  throw new ForaError('refused', 'offline', 'Nothing is fetched in this test.')
}
const offline = {
  network: { originOf: (host) => `https://${host}`, request: refuse },
  resolveDid: refuse,
  checkFetch: refuse,
} as Sources

it('has findings on any JSON', async () => {
  const names = '@context @protected @id @type id type actor service proof verificationMethod generator signedOriginal'
  const key = fc.constantFrom(...names.split(' '))
  const leaf = fc.constantFrom(urls.activityStreamsContext, urls.didContext, 'did:key:z6', 'x:a', '', true, null, 1)
  const { node } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, leaf, key, fc.array(tie('value'), { maxLength: 3 }), tie('node')),
    node: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
  }))
  const property = fc.asyncProperty(node, async (document) => {
    const { proofs } = await inspectDocument(document, offline)
    expect(proofs.filter(({ holds }) => holds)).toEqual([])
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
})

it('asks about any text as a handle, or says that it is none', async () => {
  const text = fc.string({ unit: fc.constantFrom('@', '!', 'acct:', 'a', '.', ':', '/', '?', '#', ' ', '%', '\ud800') })
  const property = fc.asyncProperty(text, async (handle) => {
    const { code } = await inspectAddress(handle, offline).catch((error) => error)
    expect(code).toBeOneOf(['offline', 'invalid_handle'])
  })
  await fc.assert(property, { seed: 1, numRuns: 500 })
})
