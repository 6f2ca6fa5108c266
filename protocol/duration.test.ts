import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseDuration } from './duration.ts'
import { formatDuration } from './time.ts'

it.each(['3d', '72 hours', ' 3 Days ', '2d24h', '2 days, 23 hours and 60 min', '72\u00a0h'])(
  'reads %j as three days',
  (text) => {
    expect(parseDuration(text)).toBe(259_200)
  },
)

it.each(['', '3', 'd', '-3d', '3 months', '1,5h', '1.234d', '3d later'])('refuses %j rather than guess', (text) => {
  expect(() => parseDuration(text)).toThrow(/not a length of time/)
})

it('reads back every length that it prints', () => {
  fc.assert(
    fc.property(fc.nat(), (length) => parseDuration(formatDuration(length)) === length),
    { seed: 1 },
  )
})
