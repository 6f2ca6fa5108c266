import { expect, it } from 'vitest'
import { play } from './coalition.ts'
import { breaches } from './statements.ts'

it.each([1, 2, 3])('a coalition finds no way round the seven statements, with seed %i', async (seed) => {
  expect(await breaches(await play(2, seed))).toEqual({})
})
