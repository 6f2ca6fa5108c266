import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import type { Chain } from '../../chain-client/chain.ts'
import { readLog } from '../../chain-client/log/read-log.ts'
import type { Evidence } from '../../chain-client/proofs/prover.ts'
import { ReceiptDraft } from '../../chain-client/proofs/receipt.ts'
import { hostSource } from '../../member-client/chain-access.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import { communityDocument } from '../../protocol/community/document.ts'
import { foldCommunity } from '../../protocol/community/fold.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import { CommunityView } from '../../protocol/community/view.ts'
import { type Did, formatForaDid, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type LogEntry, type LogPage, logStart, type Trust } from '../../protocol/log.ts'
import { MemoryRecords } from '../../protocol/memory-records.ts'
import { isOnSoloChain, soloChainNotice } from '../../protocol/solo-chain.ts'
import { formatDuration, formatInstant } from '../../protocol/time.ts'
import { openChains } from '../chains.ts'
import { currentCommunity, describeAge, openHosts } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { oneLine, table } from '../terminal.ts'
import { describeContract } from './check-receipt.ts'
import { describeFaults, describeRecount, recountLog } from './recount.ts'

interface VerifyFlags {
  readonly export?: number
  readonly out?: string
}

interface Reading extends Pick<Required<LogPage>, 'cursor' | 'complete'> {
  /** Undefined without a checkpoint. */
  readonly evidence?: Evidence
}

const verdicts: Readonly<Partial<Record<Trust, string>>> = {
  proved: 'Proved from your checkpoint. No node or host was believed.',
  'first-use': 'Proved from a first-use checkpoint, which a node chose. Compare its hash with a source that you trust.',
  'trusted-host': "NOT PROVED: the history rests on a host's word. Name a node with --rpc.",
  'trusted-node':
    'NOT PROVED: the history is whole and consistent, but rests on a trusted node. Proofs need a real chain and a ' +
    'checkpoint (`fora checkpoint --save`).',
}

export async function verify(session: Session, named: string | undefined, flags: VerifyFlags): Promise<void> {
  if (flags.out !== undefined && flags.export === undefined) throw new UsageError('--out goes with --export.')
  const did = named?.trim() ?? currentCommunity(session)
  const chain = (await openChains(session)).get(parseContractDid(did).chain)
  if (flags.export === undefined) await verifyHistory(session, chain, did)
  else await exportReceipt(session, chain, did, flags.export, flags.out)
}

async function readAll(
  session: Session,
  chain: Chain,
  did: Did,
  take: (entries: readonly LogEntry[]) => void,
): Promise<Reading> {
  const { contract } = parseContractDid(did)
  const hosts = hostSource(openHosts(session, () => {}))
  let last: LogPage | undefined
  for await (last of readLog(chain, contract, logStart, { hosts })) take(last.entries)
  const { cursor, complete } = last as Required<LogPage>
  return { cursor, complete, evidence: (await chain.prover())?.evidence(contract) }
}

function warnIfOld(session: Session, chain: Chain, complete: Reading['complete']): void {
  if (chain.isOld(complete)) session.tell(`warning: ${describeAge(complete, chain.ageOf(complete))}`)
}

async function verifyHistory(session: Session, chain: Chain, did: Did): Promise<void> {
  const records = new MemoryRecords(foldCommunity)
  const [log, registryLog]: [LogEntry[], LogEntry[]] = [[], []]
  const { cursor, complete, evidence } = await readAll(session, chain, did, (entries) => log.push(...entries))
  warnIfOld(session, chain, complete)
  records.apply(log)
  const view = new CommunityView(did, records.at())
  const { registry: contract } = view.summary
  if (contract !== undefined && isUpgraded(view)) {
    const registry = formatForaDid({ chain: parseContractDid(did).chain, contract })
    await readAll(session, chain, registry, (entries) => registryLog.push(...entries))
  }
  const recount = recountLog(did, log, registryLog)
  if (recount.faults.length > 0) {
    const lead =
      'The log is whole, but its ballots do not bear it out. Only those who run the chain can have done that.'
    throw new ForaError('untrustworthy', 'false_count', [lead, ...describeFaults(recount, view)].join('\n'))
  }
  const { decisions } = recount
  const document = createHash('sha256').update(communityDocument(view)).digest('hex')
  const caught = chain.nodes.report().flatMap(({ node, fault }) => (fault === undefined ? [] : [{ node, ...fault }]))
  for (const { message } of caught) session.tell(`warning: ${message}`)

  const headers = evidence?.proof.headers.map(({ header, commit }) => `${header.height}:${commit.block_id.hash}`)
  const rows = [
    [
      'History',
      `log entries 1 to ${cursor.seq}, with ${count(decisions, 'decision')}, chain by their hashes to the head`,
    ],
    ['Head', `${cursor.hash}${evidence ? ', by its Merkle proof' : ", on the node's word"}`],
    ...(evidence ? describeContract(evidence.facts) : []),
    ...(headers ? [['Header', `${headers.at(-1)}, by validators' signatures`]] : []),
    ...(headers ? [['Checkpoint', headers[0] as string]] : []),
    ['Recount', describeRecount(recount)],
    ['Document', `SHA-256 ${document}`],
  ]
  const { height, time, trust } = complete
  const ageSeconds = Math.max(0, chain.ageOf(complete))
  const age = chain.isOld(complete) ? `, ${formatDuration(ageSeconds, 2)} ago` : ''
  const heading = `${oneLine(view.settings.profile.name)}, up to block ${height} of ${formatInstant(time)}${age}:`
  session.print(
    {
      did,
      trust,
      height,
      time,
      ageSeconds,
      head: cursor,
      decisions,
      recount,
      document,
      contract: evidence?.facts,
      headers,
      caught,
    },
    [heading, table(rows), isOnSoloChain(did) ? `NOT PROVED. ${soloChainNotice}` : verdicts[trust]].join('\n\n'),
  )
}

async function exportReceipt(session: Session, chain: Chain, did: Did, proposal: number, out?: string): Promise<void> {
  if (chain.config.checkpoint === undefined) {
    const advice = 'It needs a real chain and a checkpoint (`fora checkpoint --save`).'
    throw new ForaError('unsupported', 'no_proofs', `A receipt holds proofs. ${advice}`)
  }
  const draft = new ReceiptDraft(did, proposal, logStart)
  const { evidence, complete } = await readAll(session, chain, did, (entries) => {
    for (const entry of entries) draft.add(entry)
  })
  warnIfOld(session, chain, complete)
  const receipt = draft.finish((evidence as Evidence).proof)
  const file = session.path(out ?? `decision-${proposal}.json`)
  writeFileSync(file, `${JSON.stringify(receipt)}\n`)
  const [first] = receipt.proof.headers
  const checkpoint = `${first?.header.height}:${first?.commit.block_id.hash}`
  session.print(
    { file, proposal, checkpoint },
    `Wrote ${file}. Anyone who trusts the same block can check it, offline:\n` +
      `  fora verify --receipt ${out ?? `decision-${proposal}.json`} --checkpoint ${checkpoint}`,
  )
}
