import fc from 'fast-check'
import { expect, it } from 'vitest'
import { canonicalJson, isSameJson } from './canonical.ts'

it('calls two values the same exactly when their canonical texts are', () => {
  const leaf = fc.constantFrom(0, '0', null, [], {})
  const record = (field) =>
    fc.dictionary(fc.constantFrom('a', '0', 'constructor'), fc.option(field, { nil: undefined }))
  const value = fc.oneof(leaf, fc.array(leaf, { maxLength: 2 }), record(leaf), record(record(leaf)))
  const pairs = fc.sample(fc.tuple(value, value), { seed: 1, numRuns: 5000 })
  const same = pairs.map(([a, b]) => canonicalJson(a) === canonicalJson(b))
  expect(same).toContain(true)
  expect(pairs.map(([a, b]) => isSameJson(a, b))).toEqual(same)
})
