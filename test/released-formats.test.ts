// What users hold from a release must open in every later one. CONTRIBUTING.md says how each of these may change.
import { createHash } from 'node:crypto'
import { expect, it } from 'vitest'
import { foraContextDocument } from '../contexts/context.ts'
import { releasesOf } from '../contracts-abi/releases.ts'
import { canonicalJson } from '../protocol/canonical.ts'
import { migrations } from '../relay/database/migrations.ts'

const digest = (text: string) => createHash('sha256').update(text).digest('hex').slice(0, 16)

it('leaves each released migration as it was', () => {
  expect(migrations.slice(0, 1).map(digest)).toEqual(['3a8ab3332d7bd8b5'])
})

it('leaves the released JSON-LD context as it was', () => {
  expect(digest(canonicalJson(foraContextDocument))).toBe('d50d065b6cb1ae93')
})

it('knows the code of each released contract', () => {
  expect([...releasesOf('community'), ...releasesOf('identity')]).toEqual(
    expect.arrayContaining([
      'e0287edea01aee25446b276763802ed3744117e157aa3bb464ed587d784b3189',
      '67f37f9694f261fa5e3a019254fbb38501a6bf5813c8ef989c0471d5124c664e',
    ]),
  )
})
