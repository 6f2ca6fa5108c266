import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { ChainConfig } from '../config/config.ts'
import { formatGasPrice, type GasPrice, parseGasPrice, priceScale } from '../config/gas-price.ts'

export interface Coin {
  readonly denom: string
  readonly amount: string
}

/** Rounded up. */
export function feeFor(gas: number | bigint, gasPrice: string | GasPrice): Coin {
  const { denom, scaled } = typeof gasPrice === 'string' ? parseGasPrice(gasPrice) : gasPrice
  return { denom, amount: `${(BigInt(gas) * scaled + priceScale - 1n) / priceScale}` }
}

/** A simulation pays no fee, which itself takes gas, and the state may move on before the transaction lands. */
export function gasLimitFor(simulatedGas: bigint): number {
  return Math.ceil(Number(simulatedGas) * 1.3) + 40_000
}

/** The most that is paid in a token: `maxGasPrice`, or else a multiple of the configured price. */
export function priceCap({ maxGasPrice }: ChainConfig, { denom, scaled }: GasPrice): GasPrice {
  const cap = maxGasPrice === undefined ? undefined : parseGasPrice(maxGasPrice)
  return cap?.denom === denom ? cap : { denom, scaled: scaled * BigInt(limits.gasPriceRise.value) }
}

/** A raised price is tried lower again after this long, so that fees follow the chain's down as well. */
const raisedForMs = 10 * 60_000

/** What one account offers for gas. It starts from the configured price, and pays more when a node asks for it. */
export class FeePolicy {
  /** The configured prices, in order of preference. */
  readonly choices: readonly GasPrice[]
  readonly #config: ChainConfig
  #base: GasPrice
  #raised: { readonly scaled: bigint; readonly at: number } | undefined

  constructor(config: ChainConfig) {
    this.#config = config
    this.#base = parseGasPrice(config.gasPrice)
    this.choices = [this.#base, ...(config.otherGasPrices ?? []).map(parseGasPrice)]
  }

  get price(): GasPrice {
    if (this.#raised !== undefined && performance.now() - this.#raised.at > raisedForMs) this.#raised = undefined
    return { ...this.#base, scaled: this.#raised?.scaled ?? this.#base.scaled }
  }

  choose(price: GasPrice): void {
    if (price.denom !== this.#base.denom) this.#raised = undefined
    this.#base = price
  }

  /** After a refusal, which may name the fees that would do. Throws if that is more than the operator allows. */
  raise(gas: number, required: readonly Coin[]): void {
    const { denom, scaled } = this.price
    const cap = priceCap(this.#config, this.#base)
    const named = required.find((coin) => coin.denom === denom)
    if (named === undefined && required.length > 0) {
      const tokens = required.map((coin) => coin.denom).join(', ')
      const message = `The node takes fees in ${tokens}, and not in ${denom}. Set the chain's \`gasPrice\` in one of those.`
      throw new ForaError('unavailable', 'fee_too_low', message)
    }
    // Fees are rounded up, so the node's price lies between these two.
    const least = named && ((BigInt(named.amount) - 1n) * priceScale) / BigInt(gas) + 1n
    const enough = named ? (BigInt(named.amount) * priceScale) / BigInt(gas) : (scaled * 5n) / 4n
    if (scaled >= cap.scaled || (least ?? 0n) > cap.scaled) {
      const asked = named ? `${named.amount}${denom} for ${gas} gas` : 'more'
      const advice = "To pay it, raise the chain's `maxGasPrice`."
      const message = `The node wants ${asked}, which is over the cap of ${formatGasPrice(cap)} for a unit. ${advice}`
      throw new ForaError('unavailable', 'fee_too_low', message)
    }
    // A price that has risen twice is a market's, and may rise again before the next block.
    const wanted = this.#raised === undefined && enough > scaled ? enough : (max(enough, scaled) * 11n) / 10n + 1n
    this.#raised = { scaled: wanted < cap.scaled ? wanted : cap.scaled, at: performance.now() }
  }
}

function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b
}
