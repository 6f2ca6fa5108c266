import { existsSync } from 'node:fs'
import type { Chain } from '../chain-client/chain.ts'
import { type Chains, connectChains } from '../chain-client/chains.ts'
import { chainFileFindingsSchema, chainFileSchema } from '../chain-client/config/chain-file.ts'
import { checkpointSchema } from '../chain-client/config/checkpoint.ts'
import { type ChainConfig, currentIdOf, withoutNodes } from '../chain-client/config/config.ts'
import type { Finding } from '../chain-client/config/finding.ts'
import { discoverChain } from '../chain-client/nodes/discover.ts'
import { openSender, type Sender } from '../chain-client/transactions/sender.ts'
import { accountFileIn, readSettings } from '../member-client/home/settings.ts'
import { trustStoreIn } from '../member-client/home/trust-store.ts'
import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { readDataFile } from './input/data-file.ts'
import { readTextFile } from './input/text-file.ts'
import { type GlobalFlags, type Session, UsageError } from './session.ts'

type ChainFlags = Pick<GlobalFlags, 'rpc' | 'chainFile' | 'checkpoint'>

/** The known chains, changed by `--chain-file`, `--rpc` and `--checkpoint`. Those that the flags name come first. */
export async function chainConfigs(
  session: Session,
  known: readonly ChainConfig[] = readSettings(session.home).chains,
  flags: ChainFlags = session.flags,
): Promise<ChainConfig[]> {
  const { rpc = [], checkpoint } = flags
  const fromFile = namedChainFile(session, flags)
  const named = fromFile ? [fromFile] : await chainsBehind(rpc, known)
  const configs = [...named, ...known.filter(({ id }) => !named.some((config) => config.id === id))]
  if (checkpoint === undefined) return configs
  const problem = checkpointSchema.safeParse(checkpoint).error?.issues[0]
  if (problem !== undefined) throw new UsageError(`--checkpoint: ${problem.message}.`)
  return configs.map((config, index) => (index === 0 ? { ...config, checkpoint } : config))
}

/** With a checkpoint and no chain, hosts give a community's logs and their proofs. */
export function orThroughHosts(chains: ChainConfig[], community: Did, checkpoint: string | undefined): ChainConfig[] {
  return chains.length > 0 || checkpoint === undefined
    ? chains
    : [withoutNodes(parseContractDid(community).chain, checkpoint)]
}

export function namedChainFile(session: Session, flags: ChainFlags = session.flags): ChainConfig | undefined {
  const { rpc: nodes, chainFile, checkpoint } = flags
  if (chainFile === undefined) return undefined
  // A chain that is dead can still be read, so here these only warn.
  if (!warned.has(session))
    for (const { detail } of chainFileFindings(session, flags)) session.tell(`warning: ${detail}`)
  warned.add(session)
  const given = { nodes, checkpoint: checkpointSchema.safeParse(checkpoint).data }
  return readDataFile(session.path(chainFile), chainFileSchema(given))
}

const warned: WeakSet<Session> = new WeakSet()

export function chainFileFindings(session: Session, { chainFile }: ChainFlags = session.flags): Finding[] {
  return chainFile === undefined ? [] : readDataFile(session.path(chainFile), chainFileFindingsSchema)
}

export function refuseProblems(findings: readonly Finding[]): void {
  const problems = findings.filter(({ verdict }) => verdict === 'problem').map(({ detail }) => detail)
  if (problems.length === 0) return
  const message = `The chain does not suit Fora, and nothing was spent. ${[...new Set(problems)].join(' ')}`
  throw new ForaError('unsupported', 'unsuitable_chain', message)
}

/** The checks of `fora chain check`, before the contracts or a community are put on a chain. */
export async function requireSuitable(session: Session, { chain, address: account }: Sender): Promise<void> {
  const { checkChain } = await import('../chain-client/check/check.ts')
  // An outage is no verdict on the chain.
  await chain.latest()
  const { findings } = await checkChain(chain, { upload: { account } })
  for (const { verdict, detail } of findings) if (verdict === 'warning') session.tell(`warning: ${detail}`)
  refuseProblems(findings)
}

export async function openChains(session: Session, known?: readonly ChainConfig[]): Promise<Chains> {
  const configs = await chainConfigs(session, known)
  const checkpoint = configs.length === 0 ? session.flags.checkpoint : undefined
  const chains = connectChains(configs, { trustStore: trustStoreIn(session.home), checkpoint })
  session.defer(() => chains.close())
  return chains
}

/** The chain for a command that has no DID to go by. */
export async function openChain(session: Session): Promise<Chain> {
  const [chain] = (await openChains(session)).all
  if (chain === undefined) throw new UsageError('Name a node with --rpc <url>, or start one with `fora localnet`.')
  return chain
}

export function ownAccountFile(session: Session): string {
  return session.flags.account === undefined ? accountFileIn(session.home) : session.path(session.flags.account)
}

/** The user's own funded account. Its words come from a file, never from an argument that others could list. */
export function openOwnAccount(session: Session, chain: Chain): Promise<Sender> {
  refuseProblems(chainFileFindings(session))
  const file = ownAccountFile(session)
  if (session.flags.account === undefined && !existsSync(file)) {
    const advice = 'Make one with `fora account` and fund it, or name a file with its mnemonic with --account.'
    throw new ForaError(
      'invalid',
      'no_account',
      `Sending straight to the chain needs an account that pays for gas. ${advice}`,
    )
  }
  return openSender(chain, readTextFile(file))
}

/** A chain that is already known keeps its settings, its checkpoint above all, and takes only the nodes. */
async function chainsBehind(urls: readonly string[], known: readonly ChainConfig[]): Promise<ChainConfig[]> {
  const identify = async (url: string): Promise<ChainConfig> => {
    const listing = known.find(({ nodes }) => nodes.includes(url))
    if (listing !== undefined) return listing
    const found = await discoverChain(url)
    const same = known.find((config) => currentIdOf(config) === found.id)
    // Of a chain that has been read only through hosts, no prefix or price is known.
    return same === undefined || same.nodes.length === 0 ? { ...same, ...found, id: same?.id ?? found.id } : same
  }
  const answers = await Promise.allSettled(urls.map(identify))
  const found = answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []))
  for (const answer of answers) {
    if (answer.status === 'rejected' && (found.length === 0 || answer.reason.kind === 'invalid')) throw answer.reason
  }
  // A node that is down may be any chain's. It stays listed, and is checked when it first answers.
  return [...new Map(found.map((config) => [config.id, config])).values()].map((config) => ({
    ...config,
    nodes: urls.filter((_, index) => answers[index]?.status !== 'fulfilled' || answers[index].value.id === config.id),
  }))
}
