import { openAccount } from '../../chain-client/transactions/account.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { isSoloChain } from '../../protocol/solo-chain.ts'
import { type HostConfig, type HostConfigInput, hostConfigSchema } from '../../relay/config.ts'
import { lockDirectory } from '../../relay/database/lock.ts'
import { databaseFile, openDatabase } from '../../relay/database/open.ts'
import { keepsSoloChain, soloChainFile, soloChainIdIn } from '../../relay/database/solo-chain.ts'
import { Foundings } from '../../relay/founding/foundings.ts'
import { hostMnemonic } from '../../relay/governance/account.ts'
import { type Host, type HostOptions, startHost } from '../../relay/host.ts'
import { addressPrefix } from '../wasmd/genesis.ts'
import { type SoloChain, startSoloChain } from './chain.ts'
import { soloChainRoutes } from './routes.ts'

/** What `fora serve` runs: a host, with a solo chain in the same directory if it needs one. */
export async function startServer(input: HostConfigInput, options: HostOptions = {}): Promise<Host> {
  const config = hostConfigSchema.parse(input)
  if (!keepsSoloChain(config)) return startHost(config, options)
  const { now = Date.now } = options
  const chain = await startOwnChain(config, now)
  try {
    const soloChain = { id: chain.config.id, routes: soloChainRoutes(chain, config.trustedProxies, now) }
    const chains = [...config.chains.filter(({ id }) => id !== soloChain.id), chain.config]
    const host = await startHost({ ...config, chains }, { ...options, soloChain })
    let stopping: Promise<void> | undefined
    return { ...host, stop: () => (stopping ??= host.stop().then(chain.stop)) }
  } catch (error) {
    await chain.stop()
    throw error
  }
}

async function startOwnChain(config: HostConfig, now: () => number): Promise<SoloChain> {
  const unlock = lockDirectory(config.dir)
  try {
    const account = await openAccount({ id: 'solo', addressPrefix }, await prepareDatabase(config))
    return await startSoloChain({ file: soloChainFile(config.dir), account: account.address, now })
  } finally {
    unlock()
  }
}

/** Returns the host's mnemonic. No new chain may quietly take the place of one that holds the host's communities. */
async function prepareDatabase(config: HostConfig): Promise<string> {
  const { dir, chains } = config
  const db = openDatabase(databaseFile(dir))
  try {
    const known = [soloChainIdIn(dir), ...chains.map(({ id }) => id)]
    const used = new Foundings(db).founded().map((did) => parseContractDid(did).chain)
    const missing = used.find((id) => !known.includes(id))
    if (missing === undefined) return await hostMnemonic(config, db)
    const advice = isSoloChain(missing)
      ? `It was kept in ${soloChainFile(dir)}. Put that file back, or restore a backup.`
      : 'Name one of its nodes with --rpc.'
    throw new ForaError('conflict', 'missing_chain', `Communities were founded here on the chain ${missing}. ${advice}`)
  } finally {
    db.close()
  }
}
