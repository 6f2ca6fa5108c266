import fc from 'fast-check'
import { ForaError } from '../../protocol/errors.ts'

export const holds = (...property) => fc.assert(fc.asyncProperty(...property), { seed: 1, numRuns: 150 })

export const anyText = fc.string({ unit: 'binary' })

/** A text with a stretch of it replaced. */
export const damaged = (text: string) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(3), fc.oneof(fc.string({ maxLength: 2 }), anyText))
    .map(([at, length, other]) => text.slice(0, at) + other + text.slice(at + length))

/** Undefined for a refusal. Any other exception fails the test. */
export async function attempt(parse: () => unknown) {
  try {
    return await parse()
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
  }
}
