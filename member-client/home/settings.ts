import { join } from 'node:path'
import * as z from 'zod'
import { chainConfigSchema } from '../../chain-client/config/config.ts'
import type { Did } from '../../protocol/did.ts'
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
  /** The community's seed hosts when it was last read, for a client whose own hosts are gone. */
  seedHosts: z.array(z.string()).default([]),
  chains: z.array(chainConfigSchema).default([]),
})

export type HomeSettings = z.output<typeof settingsSchema>

export function readSettings(home: string): HomeSettings {
  return readStoredFile(join(home, 'settings.json'), version, settingsSchema) ?? settingsSchema.parse({})
}

export function updateSettings(home: string, changes: Partial<HomeSettings>): void {
  const before = readSettings(home)
  const isElsewhere = 'community' in changes && changes.community !== before.community
  const settings = { version, ...before, ...(isElsewhere && { seedHosts: [] }), ...changes }
  writePrivateFile(join(home, 'settings.json'), `${JSON.stringify(settings, null, 2)}\n`)
}

/** Keeps up with the current community's seed hosts. One that it has voted out is forgotten, also as the member's own. */
export function rememberSeedHosts(home: string, community: Did, seedHosts: readonly string[]): void {
  const before = readSettings(home)
  if (before.community !== community || before.seedHosts.join(' ') === seedHosts.join(' ')) return
  const gone = before.seedHosts.filter((origin) => !seedHosts.includes(origin))
  const hosts = before.hosts.filter((url) => !gone.includes(URL.parse(url)?.origin ?? url))
  updateSettings(home, { hosts, seedHosts: [...seedHosts] })
}

/** Holds the mnemonic of the account that pays when no host does. */
export function accountFileIn(home: string): string {
  return join(home, 'account.txt')
}
