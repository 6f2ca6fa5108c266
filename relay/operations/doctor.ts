import { accessSync, constants, existsSync, statSync } from 'node:fs'
import type { Chain } from '../../chain-client/chain.ts'
import { type Chains, connectChains } from '../../chain-client/chains.ts'
import { checkChain } from '../../chain-client/check/check.ts'
import type { Finding } from '../../chain-client/config/finding.ts'
import { readLog } from '../../chain-client/log/read-log.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import { trustStoreIn } from '../../member-client/home/trust-store.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { messageOf } from '../../protocol/errors.ts'
import type { Completeness, Trust } from '../../protocol/log.ts'
import { isOnSoloChain, isSoloChain } from '../../protocol/solo-chain.ts'
import type { Clock } from '../../protocol/time.ts'
import type { HostConfig } from '../config.ts'
import { checkIntegrity, inspectDatabase } from '../database/backup.ts'
import { databaseFile } from '../database/open.ts'
import { keepsSoloChain } from '../database/solo-chain.ts'
import { foundedIn } from '../founding/foundings.ts'
import { storedMnemonic } from '../governance/account.ts'
import { lowBalance } from '../governance/payer.ts'
import { checkSmtp, type SmtpSettings, smtpSettingsOf } from '../notifications/delivery/smtp.ts'
import { checkOrigin } from './check-origin.ts'
import type { CheckResult } from './check-result.ts'
import { checkSoloChain } from './check-solo-chain.ts'
import { diskWarning } from './disk.ts'
import { originWarning } from './former-origin.ts'

const trustVerdicts: Readonly<Record<Trust, CheckResult>> = {
  proved: ['ok', 'Proved from your checkpoint.'],
  'first-use': ['warning', 'Proved from a first-use checkpoint, which a node chose. Compare it with another source.'],
  'trusted-host': ['problem', "Rests on another host's word. Name a node."],
  'trusted-node': ['warning', 'Rests on a trusted node. Set a checkpoint to have it proved (`fora checkpoint`).'],
}

/** Looks for the mistakes that keep a host from working. It may run beside the host. */
export async function examine(config: HostConfig, now: Clock): Promise<Finding[]> {
  const stored = trustStoreIn(config.dir)
  const chains = connectChains(config.chains, { now, trustStore: { load: stored.load, save() {} } })
  const isMirrored = (did: Did): boolean =>
    chains.reaches(did) && chains.get(parseContractDid(did).chain).config.nodes.length === 0
  // A public node would turn away a thousand readers at once.
  let turn: Promise<unknown> = Promise.resolve()
  const inTurn = (work: () => Promise<CheckResult>): Promise<CheckResult> => {
    const result = turn.then(work, work)
    turn = result
    return result
  }
  const founded = foundedIn(config.dir)
  const hasSoloChain = keepsSoloChain(config) || founded.some(isOnSoloChain)
  const communities = [...new Set([...config.communities, ...founded.filter((did) => !config.dropped.includes(did))])]
  const checks: (readonly [string, () => Promise<CheckResult> | CheckResult])[] = [
    ['database', () => checkStorage(config)],
    ...(hasSoloChain ? [['solo chain', () => checkSoloChain(config, founded)] as const] : []),
    ...(config.founding === 'closed' ? [] : [['founding', () => checkFounding(config)] as const]),
    ...communities
      .filter((did) => !isMirrored(did) && !(founded.includes(did) && isOnSoloChain(did)))
      .map((did) => [`community …${did.slice(-8)}`, () => inTurn(() => checkCommunity(chains, did))] as const),
    ...chains.all
      .filter(({ config: { id, nodes } }) => nodes.length > 0 && !isSoloChain(id))
      .map((chain) => [`account on ${chain.config.id}`, () => checkAccount(config, chain)] as const),
    ...(config.smtpUrl === undefined ? [] : [['mail server', () => checkMail(config)] as const]),
    ['public address', () => checkOrigin({ ...config, communities })],
  ]
  const findings = checks.map(async ([subject, check]): Promise<Finding> => {
    try {
      const [verdict, detail] = await check()
      return { subject, verdict, detail }
    } catch (error) {
      return { subject, verdict: 'problem', detail: messageOf(error) }
    }
  })
  const [storage, ...others] = findings as [Promise<Finding>]
  const all = await Promise.all([storage, ...chains.all.map(examineChain), ...others]).finally(() => chains.close())
  return all.flat()
}

function checkFounding({ founding, foundingsPerDay, origin }: HostConfig): CheckResult {
  const each = `up to ${foundingsPerDay} communities a day`
  if (founding === 'code') return ['ok', `Whoever has the code may found ${each}. The host prints it as it starts.`]
  if (origin === undefined) return ['ok', `Anyone who reaches the host may found ${each}.`]
  return ['warning', `Anyone may found ${each}, which you then pay for and publish. Consider --founding code.`]
}

async function checkMail(config: HostConfig): Promise<CheckResult> {
  const settings = smtpSettingsOf(config) as SmtpSettings
  await checkSmtp(settings)
  return ['ok', `It answers. Mail will come from ${settings.from}.`]
}

function checkStorage({ dir, origin }: HostConfig): CheckResult {
  const file = databaseFile(dir)
  if (!existsSync(file)) return ['warning', `There is none in ${dir}; the first start makes one. Is --dir right?`]
  for (const path of [dir, file]) accessSync(path, constants.W_OK)
  inspectDatabase(file, checkIntegrity)
  const problem = diskWarning(dir) ?? inspectDatabase(file, (db) => originWarning(db, origin))
  if (problem !== undefined) return ['problem', problem]
  const isShared = process.platform !== 'win32' && (statSync(file).mode & 0o077) !== 0
  return isShared ? ['warning', `Others can read the keys in ${file}. Make it mode 600.`] : ['ok', `${file} is sound.`]
}

/** The checks of `fora chain check`, but for those on uploading, which a host does not do. */
async function examineChain(chain: Chain): Promise<Finding[]> {
  const { id, nodes } = chain.config
  if (nodes.length === 0) {
    return [
      {
        subject: id,
        verdict: 'warning',
        detail: 'It has no node: other hosts give its logs, and nobody can vote here.',
      },
    ]
  }
  const report = await checkChain(chain)
  // When every node has a problem, that says it all.
  const ofChain = report.nodes.every(({ verdict }) => verdict === 'problem') ? [] : report.findings
  return [...report.nodes, ...ofChain.map((finding) => ({ ...finding, subject: `${finding.subject} on ${id}` }))]
}

async function checkCommunity(chains: Chains, did: Did): Promise<CheckResult> {
  const { chain: id, contract } = parseContractDid(did)
  const chain = chains.get(id)
  const info = await chain.contractInfo(contract)
  if (info === undefined) return ['problem', `${id} has no such contract. Is this the right chain?`]
  if (info.admin !== contract) return ['problem', 'The contract is not its own admin, so it is no Fora community.']
  let complete: Completeness | undefined
  for await (const page of readLog(chain, contract)) complete = page.complete
  if (complete && isSoloChain(id)) return ['ok', 'It is mirrored from the one operator who keeps its record.']
  return complete === undefined ? ['problem', 'Its log could not be read to the end.'] : trustVerdicts[complete.trust]
}

async function checkAccount(config: HostConfig, chain: Chain): Promise<CheckResult> {
  const file = databaseFile(config.dir)
  const mnemonic = existsSync(file) ? inspectDatabase(file, (db) => storedMnemonic(config, db)) : storedMnemonic(config)
  if (mnemonic === undefined) return ['warning', 'The first start makes one, and logs the address to fund.']
  const account = await openSender(chain, mnemonic)
  const balance = await account.balance()
  const holding = `${account.address} holds ${balance}${account.denom}`
  if (balance >= lowBalance(config.gasPerMember, account.gasPrice) && balance > 0) return ['ok', `${holding}.`]
  return [balance === 0n ? 'problem' : 'warning', `${holding}. Send it tokens, or it cannot pay for ballots.`]
}
