import { numberKey } from '../../records.ts'
import { formatInstant } from '../../time.ts'
import type { Proposal } from '../records.ts'
import type { Effects } from './writer.ts'

const deadlineKey = ({ closesAt, id }: Pick<Proposal, 'closesAt' | 'id'>): string =>
  `${numberKey(closesAt)}/${numberKey(id)}`

export const proposalEffects = {
  proposal_opened(writer, { kind: _, proposal: id, ...terms }): void {
    const proposal = { ...terms, id, opened: writer.block }
    writer.records.put('proposal', numberKey(id), proposal)
    writer.records.put('openProposal', numberKey(id), id)
    writer.records.put('deadline', deadlineKey(proposal), id)
    writer.summarise(() => ({ proposals: id }))
  },
  ballot_cast(writer, { proposal, member, choice, power, tally }): void {
    const key = numberKey(proposal)
    writer.need('openProposal', key)
    writer.records.put('ballot', `${key}/${member}`, { member, choice, power, at: writer.block })
    writer.records.put('tally', key, tally)
  },
  proposal_decided(writer, { proposal: id, outcome, tally, reason }): void {
    const key = numberKey(id)
    const proposal = writer.need('proposal', key)
    const decision = { ...writer.block, outcome, reason: reason ?? undefined }
    writer.records.put('proposal', key, { ...proposal, decision })
    writer.records.delete('openProposal', key)
    writer.records.delete('deadline', deadlineKey(proposal))
    writer.show('decisions', key, {
      proposal: id,
      title: proposal.title,
      outcome,
      reason: decision.reason,
      tally,
      totalPower: proposal.totalPower,
      blockHeight: decision.height,
      validFrom: formatInstant(decision.time),
    })
  },
} satisfies Partial<Effects>
