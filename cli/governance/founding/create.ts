import { deployContracts, foundCommunity } from '../../../chain-client/deployment/deploy.ts'
import type { Sender } from '../../../chain-client/transactions/sender.ts'
import type { Founder } from '../../../contracts-abi/community.ts'
import { foundingSaltIn } from '../../../member-client/home/sent-messages.ts'
import { readSettings } from '../../../member-client/home/settings.ts'
import { OutcomeUnknown } from '../../../member-client/host-requests.ts'
import { count, describeParameters, flattenParameters, listOf } from '../../../protocol/community/describe-actions.ts'
import { parseContractDid, parseForaDid } from '../../../protocol/did.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { openChain, openOwnAccount, requireSuitable } from '../../chains.ts'
import { agreed } from '../../input/prompt.ts'
import { openIdentity } from '../../member.ts'
import { type Session, UsageError } from '../../session.ts'
import { indent, oneLine, table } from '../../terminal.ts'
import { makeCurrent } from '../use.ts'
import { dryRunFounding } from './dry-run.ts'
import { type Founding, readFoundingFile, readMembersFile } from './founding-file.ts'
import { askFounding } from './prompts.ts'

interface CreateFlags {
  readonly members?: string
  readonly registry?: string
  readonly dryRun?: boolean
  readonly yes?: boolean
}

export async function create(session: Session, file: string | undefined, flags: CreateFlags): Promise<void> {
  // Before any question, so that nobody answers them all only to hear that there is no chain.
  const sender = flags.dryRun ? undefined : await openOwnAccount(session, await openChain(session))
  if (sender !== undefined) await requireSuitable(session, sender)
  const founding = await describedFounding(session, file, flags)
  const registry = registryFor(founding.founders, flags, sender)
  dryRunFounding(founding, registry)
  if (sender === undefined) return session.print(founding, preview(founding))
  session.tell(`${preview(founding)}\n`)
  await agreed(session, flags, 'All of this goes on chain, and is public for good. Found the community?')

  const address = registry?.contract ?? (await deployContracts(sender)).registry
  const message = { ...founding, registry: address }
  const { salt, forget } = foundingSaltIn(session.home, [sender.chain.config.id, sender.address, message])
  const { did, height } = await foundCommunity(sender, message, salt).catch((error: unknown) => {
    throw error instanceof ForaError && error.code === 'unconfirmed' ? new OutcomeUnknown(error) : error
  })
  // Said before anything else can fail: the DID is the only way to find the community again.
  session.print({ community: did, height }, `Founded ${oneLine(founding.profile.name)} at height ${height}:\n${did}`)
  await makeCurrent(session, did)
  forget()
  session.tell(`\nIt is now your current community. Start a host with \`fora host\`.`)
  session.tell(`Each founder holds no power until they consent:\n  fora join ${did} --host <url>`)
}

async function describedFounding(session: Session, file: string | undefined, flags: CreateFlags): Promise<Founding> {
  const warn = (text: string): void => session.tell(`warning: ${text}`)
  const listed = flags.members === undefined ? [] : readMembersFile(session.path(flags.members), warn)
  return readFoundingFile(file === undefined ? await answered(session, listed) : session.path(file), listed, warn)
}

async function answered(session: Session, listed: readonly Founder[]): Promise<string> {
  if (!session.io.stdin.isTTY)
    throw new UsageError('Name a founding file, or run this at a terminal to answer questions.')
  const hasIdentity = (session.flags.as ?? readSettings(session.home).identity) !== undefined
  const self = hasIdentity ? await openIdentity(session) : undefined
  return askFounding(session, listed.some(({ did }) => did === self?.did) ? undefined : self)
}

/** The registry that was named, or else the one on this chain that holds the founders' identities. */
function registryFor(
  founders: readonly Founder[],
  { registry }: CreateFlags,
  sender: Sender | undefined,
): { chain: string; contract: string } | undefined {
  const held = founders.filter(({ did }) => did.startsWith('did:fora:')).map(({ did }) => parseForaDid(did))
  const chain = sender?.chain.config.id ?? held[0]?.chain ?? 'any'
  if (registry !== undefined) {
    const named = parseContractDid(registry.startsWith('did:') ? registry : `did:fora:${chain}:${registry}`)
    if (sender === undefined || named.chain === chain) return named
    throw new UsageError(`--registry: it is on ${named.chain}, and the community would be on ${chain}.`)
  }
  const [contract, ...others] = new Set(held.filter((did) => did.chain === chain).map((did) => did.contract))
  if (others.length > 0) {
    throw new UsageError(
      `The founders use several registries. Choose with --registry: ${[contract, ...others].join(', ')}`,
    )
  }
  return contract === undefined ? undefined : { chain, contract }
}

function preview({ profile, parameters, rules, contentKinds, seedHosts, founders }: Founding): string {
  const offices = ({ admittor, enforcer }: Founder): string =>
    [typeof admittor === 'number' && `admittor (${admittor} to grant)`, enforcer && 'enforcer']
      .filter(Boolean)
      .join(', ')
  const settings = [
    ...describeParameters(flattenParameters(parameters)),
    ['Allowed content', listOf(contentKinds)],
    ['Hosts', listOf(seedHosts)],
  ]
  const people = founders.map((founder) => [
    founder.handle,
    count(founder.power, 'vote'),
    offices(founder),
    founder.did,
  ])
  return [
    `${oneLine(profile.name)} (@${profile.handle})\n${indent(profile.summary)}`.trimEnd(),
    table(settings),
    rules.length > 0 && `Rules:\n${indent(table(rules.map((rule, index) => [`${index + 1}.`, rule])))}`,
    `Founders:\n${indent(table(people))}`,
  ]
    .filter(Boolean)
    .join('\n\n')
}
