import { ForaError, quoted } from '../../protocol/errors.ts'
import { gasPriceSyntax } from '../config/config.ts'

export interface Coin {
  readonly denom: string
  readonly amount: string
}

/** Rounded up, in whole numbers throughout: some denominations have 18 decimals. */
export function feeFor(gas: number | bigint, gasPrice: string): Coin {
  const [, whole, fraction = '', denom] = gasPriceSyntax.exec(gasPrice) ?? []
  if (denom === undefined) {
    throw new ForaError('invalid', 'invalid_chain', `Expected a gas price such as 0.025stake, got ${quoted(gasPrice)}.`)
  }
  const scale = 10n ** BigInt(fraction.length)
  return { denom, amount: `${(BigInt(gas) * BigInt(whole + fraction) + scale - 1n) / scale}` }
}

/** A simulation pays no fee, which itself takes gas, and the state may move on before the transaction lands. */
export function gasLimitFor(simulatedGas: bigint): number {
  return Math.ceil(Number(simulatedGas) * 1.3) + 40_000
}
