// Quorums and thresholds: a whole percentage as a number, or any other fraction as a text such as `2/3`.
import type { Share } from '../../contracts-abi/community.ts'

function ratioOf(share: Share): [numerator: number, denominator: number] {
  if (typeof share === 'number') return [share, 100]
  return share.split('/').map(Number) as [number, number]
}

/** For drawing. Counting goes by `leastOf`, which is exact. */
export function percentOf(share: Share): number {
  const [numerator, denominator] = ratioOf(share)
  return (100 * numerator) / denominator
}

/** The fewest votes that make up a share of a whole. */
export function leastOf(share: Share, whole: number): number {
  const [numerator, denominator] = ratioOf(share).map(BigInt) as [bigint, bigint]
  return Number((numerator * BigInt(whole) + denominator - 1n) / denominator)
}

export function formatShare(share: Share): string {
  return typeof share === 'number' ? `${share}%` : share
}
