// Each of a host's settings is a key in its file, a variable and a flag, all made from the one schema.
import { z } from 'zod'
import { checkpointSchema } from '../../chain-client/config/checkpoint.ts'
import { nodeUrlSchema } from '../../chain-client/config/config.ts'
import { parseDuration } from '../../protocol/duration.ts'
import { hostConfigSchema } from '../../relay/config.ts'

/** Short ways to name a chain. Every command has their flags. */
const chainShape = {
  rpc: z.array(nodeUrlSchema).optional().describe("nodes to use; a chain's other settings are asked of them"),
  chainFile: z.string().optional().describe("a chain's settings, or its chain.json from the chain registry"),
  checkpoint: checkpointSchema.optional().describe('a block that you trust, from which everything is proved'),
}

const { communities, founding } = hostConfigSchema.shape

/** These two have no default here, since each command has its own. */
export const settingsSchema = hostConfigSchema
  .extend({ ...chainShape, communities: communities.unwrap(), founding: founding.unwrap() })
  .partial()

export type Settings = z.output<typeof settingsSchema>

export interface Setting {
  readonly key: keyof Settings
  /** Neither is there for `chains`, which only a file can hold. */
  readonly flag?: string
  readonly variable?: string
  readonly description: string
  readonly byDefault: unknown
  readonly isList: boolean
  /** Takes the value as people write it: a number in quotes, a list in one line, `2 minutes`. */
  readonly schema: z.ZodType
}

function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  return schema instanceof z.ZodDefault || schema instanceof z.ZodOptional ? unwrap(schema.unwrap()) : schema
}

/** What does not fit is left for the schema to refuse. */
function readNumber(key: string, text: string): unknown {
  if (/^\d+(_\d{3})*$/.test(text)) return Number(text.replaceAll('_', ''))
  const perSecond = key.endsWith('Ms') ? 1000 : key.endsWith('Seconds') ? 1 : undefined
  if (perSecond === undefined) return text
  const [, milliseconds] = /^(\d+)\s*ms$/i.exec(text) ?? []
  if (milliseconds !== undefined) return (Number(milliseconds) * perSecond) / 1000
  // A length of time is read in whole seconds, and `0.5s` must not become one.
  if (/\.\d+\s*s/i.test(text)) return text
  try {
    return parseDuration(text) * perSecond
  } catch {
    return text
  }
}

function tidy(key: string, type: z.core.$ZodType, value: unknown): unknown {
  if (typeof value !== 'string') return value
  const text = value.trim()
  if (type instanceof z.ZodArray) return text.split(/[\s,;]+/).filter(Boolean)
  if (type instanceof z.ZodEnum) return text.toLowerCase()
  return type instanceof z.ZodNumber ? readNumber(key, text) : text
}

export const settings: readonly Setting[] = Object.entries({ ...hostConfigSchema.shape, ...chainShape }).map(
  ([key, schema]) => {
    const words = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    const type = unwrap(schema)
    return {
      key: key as keyof Settings,
      ...(key !== 'chains' && { flag: `--${words}`, variable: `FORA_${words.replaceAll('-', '_').toUpperCase()}` }),
      description: schema.description ?? '',
      byDefault: schema.safeParse(undefined).data,
      isList: type instanceof z.ZodArray,
      schema: z.preprocess((value) => tidy(key, type, value), schema),
    }
  },
)
