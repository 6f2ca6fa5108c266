// The format is chain.schema.json of https://github.com/cosmos/chain-registry.
import { z } from 'zod'
import { type ChainConfig, chainConfigSchema, nodeUrlSchema } from './config.ts'

const price = z.number().min(0).optional()

const feeTokenSchema = z.object({
  denom: z.string(),
  fixed_min_gas_price: price,
  low_gas_price: price,
  average_gas_price: price,
})

const registrySchema = z.object({
  chain_id: z.string(),
  bech32_prefix: z.string(),
  fees: z.object({ fee_tokens: z.array(feeTokenSchema) }).optional(),
  apis: z.object({ rpc: z.array(z.object({ address: z.string() })).optional() }).optional(),
})

function gasPriceOf(token: z.output<typeof feeTokenSchema>): string[] {
  const price = token.average_gas_price ?? token.low_gas_price ?? token.fixed_min_gas_price
  // Plain `toString` would write a small price as 1e-7.
  const digits = price?.toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 18 })
  return digits === undefined ? [] : [digits + token.denom]
}

function fromRegistry({ chain_id, bech32_prefix, fees, apis }: z.output<typeof registrySchema>): Partial<ChainConfig> {
  return {
    id: chain_id,
    addressPrefix: bech32_prefix,
    gasPrice: fees?.fee_tokens.flatMap(gasPriceOf)[0],
    nodes: (apis?.rpc ?? []).map(({ address }) => address).filter((url) => nodeUrlSchema.safeParse(url).success),
  }
}

/** A chain's settings in Fora's own form, or as a chain-registry `chain.json`. What `overrides` names wins. */
export function chainFileSchema(overrides: Partial<ChainConfig> = {}): z.ZodType<ChainConfig> {
  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined))
  return z.looseObject({}).transform((fields, context) => {
    try {
      const settings = 'chain_id' in fields ? fromRegistry(registrySchema.parse(fields)) : fields
      return chainConfigSchema.parse({ ...settings, ...given })
    } catch (error) {
      if (!(error instanceof z.ZodError)) throw error
      for (const issue of error.issues) context.addIssue({ ...issue })
      return z.NEVER
    }
  })
}
