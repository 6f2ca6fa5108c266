import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { ForaError } from '../errors.ts'
import { stripMetadata } from './strip.ts'

const formats = ['jpg', 'png', 'webp', 'gif']
const sample = (format) => readFileSync(`test/fixtures/pictures/located.${format}`)
const textOf = (bytes) => Buffer.from(bytes).toString('latin1')
const turnedRight = '\x01\x12\0\x03\0\0\0\x01\0\x06'

it.each(formats)('takes the place, camera and comments out of a %s, and whatever follows the picture', (format) => {
  const stripped = stripMetadata(Buffer.concat([sample(format), Buffer.from('SECRET video')]))
  expect(textOf(sample(format))).toContain('SECRET')
  expect(textOf(stripped)).not.toMatch(/SECRET|xmpmeta/)
  expect(textOf(stripped)).toContain(format === 'gif' ? 'NETSCAPE2.0' : turnedRight)
  expect(stripMetadata(stripped)).toEqual(stripped)
})

it.each(formats)('gives a %s without metadata, or a reason, wherever the file is cut off', (format) => {
  const whole = sample(format)
  for (let length = 0; length < whole.length; length++) {
    try {
      expect(textOf(stripMetadata(whole.subarray(0, length)))).not.toContain('SECRET')
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
    }
  }
})

it('fails only with a reason, whichever byte is damaged', () => {
  const damage = fc.property(fc.constantFrom(...formats), fc.nat(), fc.nat(255), (format, at, value) => {
    const bytes = sample(format)
    bytes[at % bytes.length] = value
    try {
      return stripMetadata(bytes).length <= bytes.length + 1
    } catch (error) {
      return error instanceof ForaError
    }
  })
  fc.assert(damage, { seed: 1, numRuns: 2000 })
})
