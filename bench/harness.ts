/** One target: Fora's figure beside a baseline taken in the same run. */
export interface Comparison {
  readonly name: string
  readonly unit: string
  readonly fora: number
  readonly baseline: { readonly name: string; readonly value: number }
  /** The bound on `fora / baseline`. A fixed budget is a baseline with `atMost: 1`. */
  readonly target: { readonly atLeast: number } | { readonly atMost: number }
}

/** Shrinks every benchmark's data for a quick look: `FORA_BENCH_SCALE=0.01`. Targets are set for 1. */
export function scaled(size: number): number {
  return Math.max(1, Math.round(size * Number(process.env.FORA_BENCH_SCALE ?? 1)))
}

const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 })

/** Prints a row of the table in docs/performance.md. */
export function report({ name, unit, fora, baseline, target }: Comparison): void {
  const ratio = fora / baseline.value
  const [bound, met] =
    'atLeast' in target
      ? [`≥ ${target.atLeast}`, ratio >= target.atLeast]
      : [`≤ ${target.atMost}`, ratio <= target.atMost]
  const against = `${figure(baseline.value)} (${baseline.name})`
  console.log(
    `| ${name} | ${figure(fora)} ${unit} | ${against} | ${figure(ratio)} | ${bound}${met ? '' : ' **missed**'} |`,
  )
}

/** A row for a figure that has no target. */
export function reportAlone(name: string, value: number, unit: string): void {
  console.log(`| ${name} | ${figure(value)} ${unit} | | | |`)
}

export async function milliseconds(work: () => unknown): Promise<number> {
  const start = performance.now()
  await work()
  return performance.now() - start
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN
}

/** Takes turns between measurements and gives each one's median, so that a noisy moment hits all alike. */
export async function interleaved<const Measures extends readonly (() => Promise<number> | number)[]>(
  rounds: number,
  measures: Measures,
): Promise<{ [Index in keyof Measures]: number }> {
  const samples: number[][] = measures.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) samples[index]?.push(await measure())
  }
  return samples.map(median) as { [Index in keyof Measures]: number }
}
