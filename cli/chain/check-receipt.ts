import { formatCheckpoint, parseCheckpoint } from '../../chain-client/config/checkpoint.ts'
import { currentIdOf } from '../../chain-client/config/config.ts'
import type { ContractFacts } from '../../chain-client/proofs/contract-proof.ts'
import { checkReceipt, type DecisionReceipt, decisionReceiptSchema } from '../../chain-client/proofs/receipt.ts'
import { readSettings } from '../../member-client/home/settings.ts'
import { describeTally } from '../../protocol/community/describe-actions.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { formatInstant, instantOf } from '../../protocol/time.ts'
import { namedChainFile } from '../chains.ts'
import { describeIssue } from '../input/data-file.ts'
import { badFile, readTextFile } from '../input/text-file.ts'
import { type Session, UsageError } from '../session.ts'
import { table } from '../terminal.ts'

export function describeContract({ checksum, foundingChecksum, admin }: ContractFacts): string[][] {
  return [
    ['Code', `${checksum}, which is known${foundingChecksum === checksum ? '' : `; founded with ${foundingChecksum}`}`],
    ['Admin', admin === 'itself' ? 'the contract itself, so only a vote can replace the code' : 'nobody'],
  ]
}

function readReceipt(file: string): DecisionReceipt {
  const text = readTextFile(file, limits.receiptBytes)
  let data: unknown
  try {
    data = JSON.parse(text)
  } catch {
    throw badFile(file, undefined, 'it is not JSON, so it is no receipt. Was it copied whole?')
  }
  const result = decisionReceiptSchema.safeParse(data)
  if (result.success) return result.data
  throw badFile(file, undefined, `it is no receipt. ${result.error.issues.slice(0, 1).map(describeIssue)}`)
}

/** Asks nothing of the network. */
export function checkReceiptFile(session: Session, did: string | undefined, file: string): void {
  const receipt = readReceipt(session.path(file))
  const { chain } = parseContractDid(receipt.community)
  const expected = did?.trim() ?? session.flags.community
  if (expected !== undefined && expected !== receipt.community) {
    throw new ForaError('refused', 'other_community', `The receipt is from ${receipt.community}, not from ${expected}.`)
  }
  const config = [namedChainFile(session), ...readSettings(session.home).chains].find((known) => known?.id === chain)
  const trusted = session.flags.checkpoint ?? config?.checkpoint
  if (trusted === undefined || trusted === 'first-use') {
    const height = receipt.proof.headers.at(-1)?.header.height
    const advice = `Look up block ${height} of ${chain} at a source you trust, and pass --checkpoint ${height}:<hash>.`
    throw new UsageError(`A receipt proves nothing without a checkpoint. ${advice}`)
  }
  const proved = checkReceipt(receipt, {
    ...config,
    chainId: config && currentIdOf(config),
    checkpoint: parseCheckpoint(trusted),
    now: instantOf(Date.now()),
  })

  const { opened, decided, header, withinTrustingPeriod } = proved
  const { proposal, title, text, actions } = opened.change
  const { outcome, tally, noticeUntil } = decided.change
  if (!withinTrustingPeriod) {
    const advice = `To be sure, look up block ${header.height} at a source you trust, and pass that as --checkpoint.`
    session.tell(`warning: The validators who signed since your checkpoint may have withdrawn their stake. ${advice}`)
  }
  const { community, contract } = proved
  const { height, time } = decided
  session.print(
    {
      community,
      proposal,
      title,
      text,
      actions,
      outcome,
      noticeUntil,
      tally,
      height,
      time,
      contract,
      header,
      withinTrustingPeriod,
    },
    `${table([
      ['Community', community],
      [`Proposal ${proposal}`, title],
      ...actions.map((action) => ['Action', JSON.stringify(action)]),
      ['Decision', `${outcome} (${describeTally(tally)}) in block ${height}, at ${formatInstant(time)}`],
      ...(noticeUntil
        ? [['Notice', `until ${formatInstant(noticeUntil)}; the receipt does not say whether it was called off`]]
        : []),
      ...describeContract(contract),
      ['Header', formatCheckpoint(header)],
    ])}\n\nProved from your checkpoint, offline.`,
  )
}
