import { z } from 'zod'
import { proofSettingsShape } from './checkpoint.ts'

export const nodeUrlSchema = z.url({
  protocol: /^https?$/,
  error: "expected a node's RPC address, such as https://rpc.example or http://127.0.0.1:26657",
})

export const gasPriceSyntax: RegExp = /^(\d{1,30})(?:\.(\d{1,18}))?([a-zA-Z][\w/:.-]{2,127})$/

/** How to reach one chain, and what it charges. */
export const chainConfigSchema = z.strictObject({
  /** As DIDs have it. */
  id: z.string().regex(/^[\w.-]{1,50}$/, 'expected a chain id, such as juno-1'),
  /** As the chain's nodes have it, if it has changed since. */
  currentId: z.string().min(1).optional(),
  /** In order of preference. */
  nodes: z.array(nodeUrlSchema).min(1, "name at least one node's RPC address"),
  addressPrefix: z.string().regex(/^[a-z][a-z0-9]{0,30}$/, 'expected the start of an address, such as juno'),
  gasPrice: z.string().regex(gasPriceSyntax, 'expected a price and a denomination, such as 0.025stake'),
  /** How long a node may take to answer. One that shows no new block for twice as long gives way to the next. */
  timeoutMs: z.int().min(1).optional(),
  ...proofSettingsShape,
})

export type ChainConfig = z.output<typeof chainConfigSchema>

/** The id that nodes report and transactions are signed for. */
export function currentIdOf(config: ChainConfig): string {
  return config.currentId ?? config.id
}
