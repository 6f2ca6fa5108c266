import * as z from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type ChainConfig, chainConfigSchema, nodeUrlSchema } from '../config/config.ts'
import { dearest, priceSettings } from '../config/gas-price.ts'
import { addressPrefixQuery, baseFeeQuery, marketPricesQuery, nodePricesQuery, stakingQuery } from './chain-queries.ts'
import { ChainNode } from './node.ts'

export interface AskedPrices {
  /** For each token, the higher of the node's own minimum and the fee market's price. */
  readonly prices: readonly string[]
  readonly hasMarket: boolean
}

/** What a node asks for gas now. If nobody names a price, that is nothing, in the staking token. */
export async function askGasPrices(node: ChainNode): Promise<AskedPrices> {
  const [own = [], feeMarket, staking] = await Promise.all([
    node.askIfKnown(nodePricesQuery),
    node.askIfKnown(marketPricesQuery),
    node.askIfKnown(stakingQuery),
  ])
  const market = feeMarket ?? (staking && (await node.askIfKnown(baseFeeQuery(staking.denom))))
  const prices = dearest([...own, ...(market ?? [])], staking?.denom)
  return { prices: prices.length === 0 && staking ? [`0${staking.denom}`] : prices, hasMarket: market !== undefined }
}

/** A chain's settings, on the word of one of its nodes. */
export async function discoverChain(url: string): Promise<ChainConfig> {
  const parsed = nodeUrlSchema.safeParse(url)
  if (!parsed.success) {
    throw new ForaError('invalid', 'invalid_chain', `${quoted(url)} will not do: ${parsed.error.issues[0]?.message}.`)
  }
  const node = new ChainNode(parsed.data, limits.nodeMs.value)
  const { chainId: id } = await node.status()
  const [{ answer: addressPrefix }, { prices }] = await Promise.all([node.ask(addressPrefixQuery), askGasPrices(node)])
  const config = chainConfigSchema.safeParse({ id, nodes: [parsed.data], addressPrefix, ...priceSettings(prices) })
  if (!config.success) throw node.malformed('account of its chain', z.prettifyError(config.error))
  return config.data
}
