import { createHash } from 'node:crypto'
import { expect, it } from 'vitest'
import { contractNames, sourceDigest } from '../scripts/contract-sources.ts'
import { builtFrom, checksums } from './checksums.ts'
import { readCode } from './code.ts'

it('is built from the present source', () => {
  expect(builtFrom, 'contracts/ has changed: run `npm run build:contracts`').toBe(sourceDigest())
})

it.each(contractNames())(
  '%s matches its checksum, fits on a chain with a tenth to spare, and names no path of its builder',
  (name) => {
    const code = Buffer.from(readCode(name))
    expect(createHash('sha256').update(code).digest('hex')).toBe(checksums[name])
    expect(code.length).toBeLessThanOrEqual(0.9 * 819_200)
    expect(code.toString('latin1').match(/\/(home|root|usr|work)\/.{0,60}|.{0,30}crates\.io.{0,30}/g)).toBeNull()
  },
)
