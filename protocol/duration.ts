import { ForaError, quoted } from './errors.ts'
import { day, hour, minute, type Seconds } from './time.ts'

const units: readonly (readonly [RegExp, Seconds])[] = [
  [/^(w|wks?|weeks?)$/, 7 * day],
  [/^(d|days?)$/, day],
  [/^(h|hrs?|hours?)$/, hour],
  [/^(m|mins?|minutes?)$/, minute],
  [/^(s|secs?|seconds?)$/, 1],
]

/** Reads `3d`, `72 hours`, `1.5h` or `1 day, 12 hours`. A bare number is refused: its unit would be a guess. */
export function parseDuration(text: string): Seconds {
  const refuse = (): ForaError =>
    new ForaError(
      'invalid',
      'invalid_duration',
      `${quoted(text)} is not a length of time. Write it like 3d or 72 hours.`,
    )
  const words = text.trim().toLowerCase()
  const term = /(\d{1,9}(?:\.\d{1,2})?)\s*([a-z]+)(?:\s*,)?(?:\s+and\b)?\s*/y
  let total = 0
  do {
    const [, count, name = ''] = term.exec(words) ?? []
    const size = units.find(([pattern]) => pattern.test(name))?.[1]
    if (size === undefined) throw refuse()
    total += Number(count) * size
  } while (term.lastIndex < words.length)
  return Math.round(total)
}
