import { numberKey } from '../../records.ts'
import { formatInstant } from '../../time.ts'
import type { Officer, PendingChange } from '../records.ts'
import { revokeWhere } from './invitations.ts'
import type { Effects, EntryWriter } from './writer.ts'

function seat(writer: EntryWriter, officer: Officer): void {
  writer.records.put('officer', `${officer.office}/${officer.did}`, officer)
  writer.show(`${officer.office}s`, officer.did, { member: officer.did, budget: officer.budget })
}

function cancel(writer: EntryWriter, change: PendingChange): void {
  writer.records.put('pendingChange', numberKey(change.id), { ...change, cancelled: true })
  writer.show('pendingChanges', numberKey(change.id), undefined)
}

/** Cancels the pending changes that one entry voids at a stroke. */
export function cancelWhere(writer: EntryWriter, isVoid: (change: PendingChange) => boolean): void {
  for (const change of writer.records.list('pendingChange')) {
    if (!change.cancelled && isVoid(change)) cancel(writer, change)
  }
}

const queueKey = ({ validFrom, id }: PendingChange): string => `${numberKey(validFrom)}/${numberKey(id)}`

function asItem(effect: PendingChange['effect']): object {
  if (typeof effect === 'string') return { effect }
  return 'grant' in effect
    ? { effect: 'grant', votingPower: effect.grant }
    : { effect: 'move', movedTo: effect.move.to }
}

function enqueue(writer: EntryWriter, change: PendingChange): void {
  const { id, member, effect, validFrom, proposal, cancelled } = change
  writer.records.put('pendingChange', numberKey(id), change)
  writer.records.put('queue', queueKey(change), id)
  if (cancelled) return
  writer.show('pendingChanges', numberKey(id), {
    member,
    ...asItem(effect),
    validFrom: formatInstant(validFrom),
    proposal,
  })
}

export function postponeChanges(writer: EntryWriter, seconds: number): void {
  for (const change of writer.records.list('pendingChange')) {
    writer.records.delete('queue', queueKey(change))
    enqueue(writer, { ...change, validFrom: change.validFrom + seconds })
  }
}

export const officerEffects = {
  officer_appointed(writer, { member: did, office }): void {
    seat(writer, { did, office, budget: office === 'admittor' ? 0 : undefined })
  },
  budget_changed: (writer, { member: did, budget }): void => seat(writer, { did, office: 'admittor', budget }),
  officer_removed(writer, { member, office, forCause }): void {
    writer.records.delete('officer', `${office}/${member}`)
    writer.show(`${office}s`, member, undefined)
    if (!forCause) return
    cancelWhere(writer, (change) => change.office === office && change.officers.includes(member))
    if (office === 'admittor')
      revokeWhere(writer, ({ by }) => typeof by === 'object' && 'officers' in by && by.officers.includes(member))
  },
  motion_supported(writer, { motion: id, measure, officers, needed, expires }): void {
    writer.records.put('motion', id, { id, measure, officers, needed, expires })
  },
  motion_carried: (writer, { motion }): void => writer.records.delete('motion', motion),
  change_scheduled(writer, { id, member, effect, validFrom, office, officers, proposal }): void {
    const by = office == null ? { proposal: proposal ?? undefined } : { office }
    enqueue(writer, { id, member, effect, validFrom, ...by, officers, cancelled: false })
  },
  change_cancelled: (writer, { id }): void => cancel(writer, writer.need('pendingChange', numberKey(id))),
  change_settled(writer, { id }): void {
    writer.records.delete('queue', queueKey(writer.need('pendingChange', numberKey(id))))
    writer.records.delete('pendingChange', numberKey(id))
    writer.show('pendingChanges', numberKey(id), undefined)
  },
} satisfies Partial<Effects>
