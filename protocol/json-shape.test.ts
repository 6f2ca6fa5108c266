import { utf8ToBytes } from '@noble/hashes/utils.js'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { checkJsonShape } from './json-shape.ts'
import { limits } from './limits.ts'

const check = (value: unknown) => () => checkJsonShape(utf8ToBytes(JSON.stringify(value)))
const depthOf = (value: unknown): number =>
  typeof value === 'object' && value !== null ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0
const nest = (value: unknown, levels: number): unknown => (levels === 0 ? value : [nest(value, levels - 1)])

it('measures depth as a parser would, whatever the strings hold', () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'"\\[]{},é') })
  fc.assert(
    fc.property(fc.tuple(tricky, fc.jsonValue({ maxDepth: 4 }), fc.dictionary(tricky, tricky)), (value) => {
      const room = limits.jsonDepth.value - depthOf(value)
      expect(check(nest(value, room))).not.toThrow()
      expect(check(nest(value, room + 1))).toThrow('levels deep')
    }),
    { seed: 1, numRuns: 300 },
  )
})

it('counts values, and not the commas in a text', () => {
  const most = limits.jsonValues.value
  expect(check(Array(most - 1).fill(','))).not.toThrow()
  expect(check(Array(most).fill(0))).toThrow(`more than ${most} values`)
})
