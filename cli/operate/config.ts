import { dirname, resolve } from 'node:path'
import { readSettings } from '../../member-client/home/settings.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { type HostConfig, hostConfigSchema } from '../../relay/config.ts'
import { chainConfigs } from '../chains.ts'
import { describeIssue, readDataFile } from '../input/data-file.ts'
import { type Session, UsageError } from '../session.ts'
import { settingFlags } from './settings.ts'

export type HostFlags = Readonly<Record<string, string | undefined>>

const optionalSettings = hostConfigSchema.partial()

/** The settings from the file, under those from the environment, under those from flags. */
export function readHostSettings(session: Session, flags: HostFlags): Partial<HostConfig> & Pick<HostConfig, 'dir'> {
  const name = flags.config ?? session.io.env.FORA_CONFIG
  const file = name ? session.path(name) : undefined
  const settings: Record<string, unknown> = file === undefined ? {} : readDataFile(file, optionalSettings)
  // A path in the file starts from the file's folder.
  for (const key of ['dir', 'accountFile']) {
    if (file !== undefined && typeof settings[key] === 'string') settings[key] = resolve(dirname(file), settings[key])
  }
  for (const { key, flag, variable, parse } of settingFlags) {
    const text = flags[key] ?? (session.io.env[variable] || undefined)
    if (text === undefined) continue
    settings[key] = parse(text)
    const issue = optionalSettings.safeParse({ [key]: settings[key] }).error?.issues[0]
    const source = flags[key] === undefined ? variable : flag.split(' ')[0]
    if (issue !== undefined) throw new UsageError(`${source}: ${describeIssue({ ...issue, path: [] })}`)
  }
  const { dir = hostConfigSchema.shape.dir.parse(undefined), accountFile, ...rest } = optionalSettings.parse(settings)
  return { ...rest, dir: session.path(dir), accountFile: accountFile && session.path(accountFile) }
}

/** Where nothing names them, the community and the chains are the current ones of `FORA_HOME`. */
export async function readHostConfig(session: Session, dids: readonly string[], flags: HostFlags): Promise<HostConfig> {
  const settings = readHostSettings(session, flags)
  const named = dids.length > 0 ? dids : (settings.communities ?? [session.flags.community ?? readSettings(session.home).community])
  const communities = named.flatMap((did) => did?.trim() ?? [])
  if (communities.length === 0) throw new UsageError('Name the community to host: fora host <did> --rpc <url>.')
  for (const did of communities) parseContractDid(did)
  return hostConfigSchema.parse({ ...settings, communities, chains: await chainConfigs(session, settings.chains) })
}
