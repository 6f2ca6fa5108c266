import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import type { Tally } from '../../../contracts-abi/community.ts'
import { numberKey } from '../../records.ts'
import { formatInstant } from '../../time.ts'
import type { Decision, Enactment, Proposal } from '../records.ts'
import { revokeWhere } from './invitations.ts'
import { cancelWhere, postponeChanges } from './officers.ts'
import type { Effects, EntryWriter } from './writer.ts'

type Stored = Omit<Proposal, 'tally'>

/** In the contract's order: of two in the same second, voting ends before a notice does. */
function deadlineKey({ id, closesAt, decision }: Stored): string | undefined {
  if (decision === undefined) return `${numberKey(closesAt)}/${numberKey(id)}`
  const { noticeUntil, enactment } = decision
  return noticeUntil === undefined || enactment !== undefined
    ? undefined
    : `${numberKey(noticeUntil)}/n${numberKey(id)}`
}

/** Saves a proposal, and keeps its deadline and its notice in step with it. */
function save(writer: EntryWriter, proposal: Stored, before?: Stored): void {
  const { id, decision } = proposal
  const key = numberKey(id)
  const [earlier, deadline] = [before && deadlineKey(before), deadlineKey(proposal)]
  writer.records.put('proposal', key, proposal)
  if (earlier !== undefined) writer.records.delete('deadline', earlier)
  if (deadline !== undefined) writer.records.put('deadline', deadline, id)
  if (decision?.noticeUntil === undefined) return
  if (deadline === undefined) writer.records.delete('notice', key)
  else writer.records.put('notice', key, id)
  const item = { proposal: id, effect: 'notice', validFrom: formatInstant(decision.noticeUntil) }
  writer.show('pendingChanges', `notice/${key}`, deadline && item)
}

function showDecision(writer: EntryWriter, { id, title, totalPower }: Stored, decision: Decision, tally: Tally): void {
  writer.show('decisions', numberKey(id), {
    proposal: id,
    title,
    outcome: decision.outcome,
    reason: decision.enactment?.reason ?? decision.reason,
    tally,
    totalPower,
    blockHeight: decision.height,
    validFrom: formatInstant(decision.time),
    enactment: decision.enactment?.outcome ?? (decision.noticeUntil === undefined ? undefined : 'pending'),
  })
}

function conclude(writer: EntryWriter, id: number, enactment: Omit<Enactment, 'height' | 'time'>): void {
  const before = writer.need('proposal', numberKey(id))
  const decision = { ...(before.decision as Decision), enactment: { ...writer.block, ...enactment } }
  save(writer, { ...before, decision }, before)
  showDecision(writer, before, decision, writer.need('tally', numberKey(id)))
}

export const proposalEffects = {
  proposal_opened(writer, { kind: _, proposal: id, closeEarly, stakes, ...terms }): void {
    const later = stakes && {
      closeEarly: closeEarly === true,
      stakes,
      hash: bytesToHex(sha256(utf8ToBytes(writer.text))),
    }
    save(writer, { ...terms, ...later, id, opened: writer.block })
    writer.records.put('openProposal', numberKey(id), id)
    writer.summarise(() => ({ proposals: id }))
  },
  ballot_cast(writer, { proposal, member, choice, power, tally, totalPower }): void {
    const key = numberKey(proposal)
    writer.need('openProposal', key)
    writer.records.put('ballot', `${key}/${member}`, { member, choice, power, at: writer.block })
    writer.records.put('tally', key, tally)
    if (totalPower != null) writer.records.put('proposal', key, { ...writer.need('proposal', key), totalPower })
  },
  proposal_decided(writer, { proposal: id, outcome, tally, reason, noticeUntil }): void {
    const key = numberKey(id)
    const before = writer.need('proposal', key)
    const decision = { ...writer.block, outcome, reason: reason ?? undefined, noticeUntil: noticeUntil ?? undefined }
    writer.records.delete('openProposal', key)
    save(writer, { ...before, decision }, before)
    showDecision(writer, before, decision, tally)
  },
  notice_ended(writer, { proposal, applied, reason }): void {
    conclude(writer, proposal, { outcome: applied ? 'applied' : 'failed', reason: reason ?? undefined })
  },
  called_off(writer, { proposal, by }): void {
    cancelWhere(writer, (change) => change.proposal === proposal)
    revokeWhere(writer, ({ by }) => typeof by === 'object' && 'proposal' in by && by.proposal === proposal)
    conclude(writer, proposal, { outcome: 'called_off', by })
  },
  halt_noticed(writer, { seconds }): void {
    for (const id of writer.records.list('deadline')) {
      const before = writer.need('proposal', numberKey(id))
      const { closesAt, decision } = before
      const later = decision?.noticeUntil
        ? { decision: { ...decision, noticeUntil: decision.noticeUntil + seconds } }
        : { closesAt: closesAt + seconds }
      save(writer, { ...before, ...later }, before)
    }
    postponeChanges(writer, seconds)
  },
} satisfies Partial<Effects>
