import { join } from 'node:path'
import { z } from 'zod'
import { chainConfigSchema } from '../../chain-client/config.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const settingsSchema = z.object({
  /** The current community's DID. */
  community: z.string().optional(),
  /** The name of the identity that acts without `--as`. */
  identity: z.string().optional(),
  /** Where identities are made while there is no current community. */
  registry: z.string().optional(),
  /** Hosts to try before the community's seed hosts. */
  hosts: z.array(z.string()).default([]),
  chains: z.array(chainConfigSchema).default([]),
})

export type HomeSettings = z.output<typeof settingsSchema>

export function readSettings(home: string): HomeSettings {
  return readStoredFile(join(home, 'settings.json'), version, settingsSchema) ?? settingsSchema.parse({})
}

export function updateSettings(home: string, changes: Partial<HomeSettings>): void {
  const settings = { version, ...readSettings(home), ...changes }
  writePrivateFile(join(home, 'settings.json'), `${JSON.stringify(settings, null, 2)}\n`)
}

/** Holds the mnemonic of the account that pays when no host does. */
export function accountFileIn(home: string): string {
  return join(home, 'account.txt')
}
