import { existsSync } from 'node:fs'
import type { ChainConfig } from '../../chain-client/config/config.ts'
import { readSettings } from '../../member-client/home/settings.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type HostConfig, hostConfigSchema } from '../../relay/config.ts'
import { soloChainFile } from '../../relay/database/solo-chain.ts'
import { foundedIn } from '../../relay/founding/foundings.ts'
import { chainConfigs, orThroughHosts } from '../chains.ts'
import { describeIssue } from '../input/data-file.ts'
import { type Session, UsageError } from '../session.ts'
import { type Settings, settings, settingsSchema } from './settings.ts'
import { readSettingsFile } from './settings-file.ts'

export type HostFlags = Readonly<Record<string, string | undefined>>

/** The settings from the file, under those from the environment, under those from flags. */
export function readHostSettings(session: Session, own: HostFlags): Settings & Pick<HostConfig, 'dir'> {
  const { rpc, chainFile, checkpoint, account, community } = session.flags
  const flags: HostFlags = {
    rpc: rpc?.join(' '),
    chainFile,
    checkpoint,
    accountFile: account,
    communities: community,
    ...own,
  }
  const file = flags.config ?? session.io.env.FORA_CONFIG
  const given = file ? readSettingsFile(session.path(file)) : {}
  for (const { key, flag, variable, schema } of settings) {
    const text = flags[key] ?? ((variable && session.io.env[variable]) || undefined)
    if (text === undefined) continue
    const { data, error } = schema.safeParse(text)
    const source = flags[key] === undefined ? variable : flag
    for (const issue of error?.issues ?? []) throw new UsageError(`${source}: ${describeIssue({ ...issue, path: [] })}`)
    given[key] = data
  }
  const { dir = hostConfigSchema.shape.dir.parse(undefined), accountFile, ...rest } = settingsSchema.parse(given)
  return { ...rest, dir: session.path(dir), accountFile: accountFile && session.path(accountFile) }
}

/** Where nothing names them, the community and the chains are the current ones of `FORA_HOME`. */
export async function readHostConfig(session: Session, dids: readonly string[], flags: HostFlags): Promise<HostConfig> {
  const given = readHostSettings(session, flags)
  const home = (): ReturnType<typeof readSettings> => readSettings(session.home)
  const named = dids.length > 0 ? dids : (given.communities ?? [home().community ?? []].flat())
  if (named.length === 0) {
    throw new UsageError('Name the community to host: fora host <did> --rpc <url>. To found some, run `fora serve`.')
  }
  return completeConfig(session, { ...given, chains: given.chains ?? home().chains }, named)
}

/** It takes nothing from `FORA_HOME`, where a chain that was once tried out must not become a server's. */
export function readServerConfig(session: Session, dids: readonly string[], flags: HostFlags): Promise<HostConfig> {
  const given = readHostSettings(session, flags)
  const isPrivate = given.origin === undefined && ['127.0.0.1', '::1', 'localhost', undefined].includes(given.listen)
  const founding = given.founding ?? (isPrivate && given.foundingCode === undefined ? 'open' : 'code')
  return completeConfig(session, { ...given, founding }, dids.length > 0 ? dids : (given.communities ?? []))
}

/** The settings are those of `fora serve` if the directory has been its own, or if no community is named anywhere. */
export function readExaminedConfig(session: Session, dids: readonly string[], flags: HostFlags): Promise<HostConfig> {
  const { dir, communities = [] } = readHostSettings(session, flags)
  const isNamed = dids.length + communities.length > 0 || readSettings(session.home).community !== undefined
  const isServer = !isNamed || existsSync(soloChainFile(dir)) || foundedIn(dir).length > 0
  return (isServer ? readServerConfig : readHostConfig)(session, dids, flags)
}

async function completeConfig(
  session: Session,
  { rpc, chainFile, checkpoint, chains: known = [], ...given }: ReturnType<typeof readHostSettings>,
  named: readonly string[],
): Promise<HostConfig> {
  if (session.flags.host !== undefined) {
    throw new UsageError('--host names a host to use. For your own, set --listen and --origin; for others, --peers.')
  }
  const communities = [...new Set(named.map((did) => did.trim()))]
  for (const did of communities) parseContractDid(did)

  const chainsAmong = (among: readonly ChainConfig[]): Promise<ChainConfig[]> =>
    chainConfigs(session, among, { rpc, chainFile, checkpoint })
  const chains = await chainsAmong(known).catch((error: unknown) => {
    // A host restarts while its nodes are down, on what they said the last time.
    const remembered = readSettings(given.dir).chains.filter(({ nodes }) => nodes.some((url) => rpc?.includes(url)))
    if (!(error instanceof ForaError) || error.kind !== 'unavailable' || remembered.length === 0) throw error
    const current = remembered.map((chain) => ({
      ...chain,
      checkpoint: undefined,
      ...known.find(({ id }) => id === chain.id),
      nodes: chain.nodes,
    }))
    return chainsAmong([...current, ...known.filter(({ id }) => !current.some((chain) => chain.id === id))])
  })
  return hostConfigSchema.parse({
    ...given,
    communities,
    chains: communities[0] === undefined ? chains : orThroughHosts(chains, communities[0], checkpoint),
  })
}
