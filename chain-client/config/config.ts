import * as z from 'zod'
import { proofSettingsShape } from './checkpoint.ts'
import { gasPriceSyntax, parseGasPrice } from './gas-price.ts'

export const nodeUrlSchema = z.url({
  protocol: /^https?$/,
  error: "expected a node's RPC address, such as https://rpc.example or http://127.0.0.1:26657",
})

const gasPriceSchema = z.string().regex(gasPriceSyntax, 'expected a price and a denomination, such as 0.025stake')

const settingsSchema = z.strictObject({
  /** As DIDs have it. */
  id: z.string().regex(/^[\w.-]{1,50}$/, 'expected a chain id, such as juno-1'),
  /** As the chain's nodes have it, if it has changed since. */
  currentId: z.string().min(1).optional(),
  /** In order of preference. With a checkpoint there may be none: hosts then give the log and its proof. */
  nodes: z.array(nodeUrlSchema),
  addressPrefix: z.string().regex(/^[a-z][a-z0-9]{0,30}$/, 'expected the start of an address, such as juno'),
  gasPrice: gasPriceSchema,
  /** Prices in other tokens, for an account that holds none of the first. */
  otherGasPrices: z.array(gasPriceSchema).optional(),
  /** The most that is paid when the chain's price rises. */
  maxGasPrice: gasPriceSchema.optional(),
  /** How long a node may take to answer. One that shows no new block for twice as long gives way to the next. */
  timeoutMs: z.int().min(1).optional(),
  ...proofSettingsShape,
})

/** How to reach one chain, and what it charges. */
export const chainConfigSchema = settingsSchema.superRefine((config, context) => {
  if (config.nodes.length === 0 && config.checkpoint === undefined) {
    context.addIssue({ code: 'custom', path: ['nodes'], message: "name at least one node's RPC address" })
  }
  const prices = [config.maxGasPrice ?? '', config.gasPrice, ...(config.otherGasPrices ?? [])]
  if (!prices.every((price) => gasPriceSyntax.test(price))) return
  const [cap, ...others] = prices.map(parseGasPrice)
  if (!others.some(({ denom, scaled }) => denom === cap?.denom && scaled <= cap.scaled)) {
    context.addIssue({ code: 'custom', path: ['maxGasPrice'], message: 'expected at least `gasPrice`, in its token' })
  }
})

export type ChainConfig = z.output<typeof chainConfigSchema>

/** The id that nodes report and transactions are signed for. */
export function currentIdOf(config: Pick<ChainConfig, 'id' | 'currentId'>): string {
  return config.currentId ?? config.id
}

/** A chain of which only a checkpoint is known. Nothing can be sent to it, so its prefix and price are placeholders. */
export function withoutNodes(id: string, checkpoint: string): ChainConfig {
  return { id, nodes: [], addressPrefix: 'none', gasPrice: '0none', checkpoint }
}
