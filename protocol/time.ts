/** Whole seconds since 1970-01-01T00:00:00Z. */
export type Instant = number

/** A length of time in whole seconds. */
export type Seconds = number

/** Milliseconds since 1970, like `Date.now`. */
export type Clock = () => number

export const minute: Seconds = 60
export const hour: Seconds = 60 * minute
export const day: Seconds = 24 * hour

export function instantOf(milliseconds: number): Instant {
  return Math.floor(milliseconds / 1000)
}

/** UTC without fractions, as DID Core asks: `2026-01-31T09:30:00Z`. */
export function formatInstant(at: Instant): string {
  return `${new Date(at * 1000).toISOString().slice(0, -5)}Z`
}

const units: readonly (readonly [string, Seconds])[] = [
  ['day', day],
  ['hour', hour],
  ['minute', minute],
  ['second', 1],
]

/** For people, in at most `precision` units: `3 days 4 hours`. */
export function formatDuration(length: Seconds, precision: number = units.length): string {
  const parts: string[] = []
  let rest = Math.max(0, length)
  for (const [name, size] of units) {
    const count = Math.floor(rest / size)
    rest -= count * size
    if (count > 0) parts.push(`${count} ${name}${count === 1 ? '' : 's'}`)
  }
  return parts.slice(0, precision).join(' ') || '0 seconds'
}
