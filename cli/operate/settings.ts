// Each of a host's settings is a key in its file, a variable and a flag, all made from the one schema.
import { z } from 'zod'
import { hostConfigSchema } from '../../relay/config.ts'

export interface Setting {
  readonly key: string
  readonly flag: string
  readonly variable: string
  readonly description: string
  /** From the text of a variable or flag to the schema's type. What does not fit is left for the schema to refuse. */
  parse(text: string): unknown
}

function parserFor(schema: z.core.$ZodType): Setting['parse'] {
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodOptional) return parserFor(schema.unwrap())
  if (schema instanceof z.ZodArray) return (text) => text.split(/[\s,]+/).filter(Boolean)
  if (schema instanceof z.ZodNumber) return (text) => (/^\s*\d+\s*$/.test(text) ? Number(text) : text)
  return (text) => text.trim()
}

/** Chains have flags of their own. */
export const settingFlags: readonly Setting[] = Object.entries(hostConfigSchema.shape)
  .filter(([key]) => key !== 'chains')
  .map(([key, schema]) => {
    const words = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    return {
      key,
      flag: `--${words} <value>`,
      variable: `FORA_${words.replaceAll('-', '_').toUpperCase()}`,
      description: schema.description ?? '',
      parse: parserFor(schema),
    }
  })
