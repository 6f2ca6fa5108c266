// The format is chain.schema.json of https://github.com/cosmos/chain-registry.
import * as z from 'zod'
import { quoted } from '../../protocol/errors.ts'
import { defaultTrustingPeriod, trustingPeriodFor } from './checkpoint.ts'
import { type ChainConfig, chainConfigSchema, nodeUrlSchema } from './config.ts'
import type { Finding, Outcome } from './finding.ts'
import { priceSettings } from './gas-price.ts'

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
  staking: z.object({ lock_duration: z.object({ time: z.string().optional() }).optional() }).optional(),
  apis: z.object({ rpc: z.array(z.object({ address: z.string() })).optional() }).optional(),
})

function gasPriceOf(token: z.output<typeof feeTokenSchema>): string[] {
  const price = token.average_gas_price ?? token.low_gas_price ?? token.fixed_min_gas_price
  // Plain `toString` would write a small price as 1e-7.
  const digits = price?.toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 18 })
  return digits === undefined ? [] : [digits + token.denom]
}

function fromRegistry({
  chain_id,
  bech32_prefix,
  fees,
  apis,
  staking,
}: z.output<typeof registrySchema>): Partial<ChainConfig> {
  const trustingPeriod = trustingPeriodFor(Number.parseInt(staking?.lock_duration?.time ?? '', 10) || undefined)
  return {
    id: chain_id,
    addressPrefix: bech32_prefix,
    ...priceSettings(fees?.fee_tokens.flatMap(gasPriceOf) ?? []),
    ...(trustingPeriod < defaultTrustingPeriod && { trustingPeriod }),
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

const maybe = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined)

const traitsSchema = z.object({
  status: maybe(z.string()),
  chain_type: maybe(z.string()),
  slip44: maybe(z.coerce.number()),
  key_algos: maybe(z.array(z.string())),
  extra_codecs: maybe(z.array(z.string())),
  codebase: maybe(
    z.object({ cosmwasm_enabled: maybe(z.boolean()), cosmwasm: maybe(z.object({ enabled: maybe(z.boolean()) })) }),
  ),
})

/** What a chain-registry file alone says against its chain. Fora's own form says nothing. */
export const chainFileFindingsSchema: z.ZodType<Finding[]> = traitsSchema.transform((traits) => {
  const { status, chain_type: type = 'cosmos', slip44 = 118, key_algos: keys, extra_codecs: codecs, codebase } = traits
  const hasPlainKeys = keys?.includes('secp256k1') ?? slip44 !== 60
  const outcomes: (Outcome | false | undefined)[] = [
    status === 'killed' && ['problem', 'The chain is listed as killed.'],
    status === 'upcoming' && ['warning', 'The chain is listed as not yet started.'],
    type !== 'cosmos' && ['problem', `The chain is of the type ${quoted(type)}, and no Cosmos chain.`],
    (codebase?.cosmwasm?.enabled ?? codebase?.cosmwasm_enabled) === false && ['problem', 'The chain has no CosmWasm.'],
    !hasPlainKeys && [
      'problem',
      `The chain's keys are ${quoted(keys?.join(', ') ?? 'ethsecp256k1')}, and Fora signs with plain secp256k1 keys.`,
    ],
    codecs?.includes('injective') && ['problem', "The chain's contract addresses have 20 bytes, and Fora needs 32."],
    hasPlainKeys &&
      slip44 !== 118 && [
        'warning',
        `The chain's wallets use coin type ${slip44}, and Fora 118, so they show another address for the same words.`,
      ],
  ]
  return outcomes.flatMap((outcome) =>
    outcome ? { subject: 'chain file', verdict: outcome[0], detail: outcome[1] } : [],
  )
})
