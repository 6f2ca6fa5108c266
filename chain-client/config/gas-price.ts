import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'

export const gasPriceSyntax: RegExp = /^(\d{1,30})(?:\.(\d{1,18}))?([a-zA-Z][\w/:.-]{2,127})$/

const decimals = 18
export const priceScale: bigint = 10n ** BigInt(decimals)

export interface GasPrice {
  readonly denom: string
  /** In units of `1 / priceScale`: whole numbers throughout, since some tokens have 18 decimals. */
  readonly scaled: bigint
}

export function parseGasPrice(text: string): GasPrice {
  const [, whole, fraction = '', denom] = gasPriceSyntax.exec(text) ?? []
  if (denom === undefined) {
    throw new ForaError('invalid', 'invalid_chain', `Expected a gas price such as 0.025stake, got ${quoted(text)}.`)
  }
  return { denom, scaled: BigInt(whole + fraction.padEnd(decimals, '0')) }
}

export function formatGasPrice({ denom, scaled }: GasPrice): string {
  const fraction = `${scaled % priceScale}`.padStart(decimals, '0').replace(/0+$/, '')
  return `${scaled / priceScale}${fraction && `.${fraction}`}${denom}`
}

/** The highest price in each token. The chain's own tokens come first: nodes list `ibc/…` before them, by the alphabet. */
export function dearest(prices: readonly string[], stakingDenom?: string): string[] {
  const highest = new Map<string, GasPrice>()
  for (const price of prices.filter((text) => gasPriceSyntax.test(text)).map(parseGasPrice)) {
    if (price.scaled >= (highest.get(price.denom)?.scaled ?? 0n)) highest.set(price.denom, price)
  }
  const rank = ({ denom }: GasPrice): number => (denom === stakingDenom ? 0 : denom.includes('/') ? 2 : 1)
  return [...highest.values()].sort((a, b) => rank(a) - rank(b)).map(formatGasPrice)
}

/** Prices in order of preference, as a chain's settings hold them. */
export function priceSettings([gasPrice, ...others]: readonly string[]): {
  gasPrice?: string
  otherGasPrices?: string[]
} {
  return others.length === 0 ? { gasPrice } : { gasPrice, otherGasPrices: others.slice(0, limits.feeTokens.value) }
}
