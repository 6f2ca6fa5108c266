import type { ChainConfig } from '../config/config.ts'
import type { Outcome } from '../config/finding.ts'
import { formatGasPrice, type GasPrice, parseGasPrice } from '../config/gas-price.ts'
import type { AskedPrices } from '../nodes/discover.ts'
import { feeFor, gasLimitFor, priceCap } from '../transactions/fees.ts'

export interface CommunitySize {
  readonly members: number
  /** In a year. */
  readonly proposals: number
}

/** Gas used, rounded up from the `gas` benchmark. */
const gasUsed = { founding: 600_000n, identity: 210_000n, join: 200_000n, proposal: 220_000n, close: 200_000n }
const ballotGas = { alone: 200_000n, batched: 55_000n }

/** The configured price, or the node's if that is higher. */
export function pricePaid(config: ChainConfig, { prices }: AskedPrices): GasPrice {
  const own = parseGasPrice(config.gasPrice)
  return prices.map(parseGasPrice).find(({ denom, scaled }) => denom === own.denom && scaled > own.scaled) ?? own
}

export function checkFees(config: ChainConfig, asked: AskedPrices): Outcome {
  const own = parseGasPrice(config.gasPrice)
  const cap = priceCap(config, own)
  const prices = asked.prices.map(parseGasPrice)
  const market = asked.hasMarket ? ' A fee market moves it with demand.' : ''
  const said = `The node asks ${asked.prices.slice(0, 3).join(' or ') || 'nothing'} for a unit of gas.${market}`
  const isTaken = (denom: string): boolean => prices.some((price) => price.denom === denom)
  if (prices.some(({ scaled }) => scaled > 0n) && !isTaken(own.denom)) {
    const hasOther = config.otherGasPrices?.some((price) => isTaken(parseGasPrice(price).denom))
    return [hasOther ? 'warning' : 'problem', `${said} It does not name ${own.denom}, in which \`gasPrice\` is set.`]
  }
  const paid = pricePaid(config, asked)
  if (paid.scaled > cap.scaled) {
    return ['problem', `${said} That is over the cap of ${formatGasPrice(cap)}: raise \`gasPrice\` or \`maxGasPrice\`.`]
  }
  return ['ok', `${said} Fora pays ${formatGasPrice(paid)}, and follows a rise up to ${formatGasPrice(cap)}.`]
}

export interface YearlyCost extends CommunitySize {
  /** With each ballot in a transaction of its own, and with all in full batches. */
  readonly gas: { readonly most: number; readonly least: number }
  readonly fees: { readonly most: string; readonly least: string; readonly denom: string }
}

/** A first year in which every member makes an identity, joins, and votes on every proposal. */
export function yearlyCost({ members, proposals }: CommunitySize, price: GasPrice, uploadGas: number): YearlyCost {
  const paid = (gas: bigint): number => gasLimitFor(gas)
  const fixed =
    uploadGas +
    paid(gasUsed.founding) +
    members * (paid(gasUsed.identity) + paid(gasUsed.join)) +
    proposals * (paid(gasUsed.proposal) + paid(gasUsed.close))
  const most = fixed + proposals * members * paid(ballotGas.alone)
  const least = Math.min(most, fixed + proposals * paid(ballotGas.alone + BigInt(members - 1) * ballotGas.batched))
  const fees = { most: feeFor(most, price).amount, least: feeFor(least, price).amount, denom: price.denom }
  return { members, proposals, gas: { most, least }, fees }
}

export function describeCost({ members, proposals, gas, fees }: YearlyCost): string {
  const about = (amount: string | number): string =>
    Number(amount).toLocaleString('en', { maximumSignificantDigits: 2 })
  const size = `${members.toLocaleString('en')} members who all vote on ${proposals.toLocaleString('en')} proposals`
  const most = `about ${about(fees.most)} ${fees.denom} (${about(gas.most)} gas)`
  return `For ${size}: ${most}, or ${about(fees.least)} ${fees.denom} if ballots come in batches.`
}
