import { readdirSync, readFileSync } from 'node:fs'
import canonicalize from 'canonicalize'
import { describe, expect, it } from 'vitest'
import { outcomeOf, type Vector } from '../support/chain/vectors.ts'
import { expectSoundJsonLd } from '../support/fediverse/json-ld.ts'

describe.each(readdirSync('docs/vectors'))('%s', (file) => {
  const { log, cases }: Vector = JSON.parse(readFileSync(`docs/vectors/${file}`, 'utf8'))
  it.each(cases.map((one, index) => [index + 1, one] as const))('case %i', async (_, { didUrl, ...expected }) => {
    expect(await outcomeOf(log, didUrl)).toEqual(expected)
    if (file.startsWith('invalid-')) expect(expected).toHaveProperty('error')
    if (!('document' in expected)) return
    expect(canonicalize(JSON.parse(expected.document))).toBe(expected.document)
    await expectSoundJsonLd(JSON.parse(expected.document))
  })
})
