import type { Did } from '../../did.ts'
import { formatInstant } from '../../time.ts'
import type { Member } from '../records.ts'
import { banKey } from '../view.ts'
import { cancelWhere } from './officers.ts'
import type { Effects, EntryWriter } from './writer.ts'

const belongs = (member: Member | undefined): boolean => member?.status === 'active' || member?.status === 'banned'

function save(writer: EntryWriter, member: Member): void {
  const { did, handle, status, power, votingKey, dormant } = member
  const before = writer.records.get('member', did)
  if (before === undefined) writer.records.put('handle', handle, did)
  writer.records.put('member', did, member)
  const growth = Number(belongs(member)) - Number(belongs(before))
  if (growth !== 0) writer.summarise(({ members }) => ({ members: members + growth }))

  const listed = belongs(member) || status === 'invited'
  writer.show(
    'members',
    did,
    listed ? { member: did, handle, status, votingPower: power, votingKey, dormant } : undefined,
  )
  writer.show('controller', did, belongs(member) ? did : undefined)
}

function update(writer: EntryWriter, did: Did, changes: Partial<Member>): void {
  save(writer, { ...writer.need('member', did), ...changes })
}

/** One who has left, or never joined, stays so, banned or not. */
function setStatus(writer: EntryWriter, did: Did, status: 'active' | 'banned'): void {
  if (belongs(writer.records.get('member', did))) update(writer, did, { status })
}

function addDormantPower(writer: EntryWriter, power: number): void {
  writer.summarise(({ dormantPower = 0 }) => ({ dormantPower: dormantPower + power }))
}

function depart(writer: EntryWriter, did: Did, status: 'left' | 'removed'): void {
  update(writer, did, { status, ended: writer.block })
  cancelWhere(writer, (change) => change.member === did)
}

export const memberEffects = {
  founder_invited: (writer, { member: did, handle }): void =>
    save(writer, { did, handle, status: 'invited', power: 0 }),
  invitation_withdrawn(writer, { member: did }): void {
    const { handle } = writer.need('member', did)
    writer.records.delete('member', did)
    writer.records.delete('handle', handle)
    writer.records.put('applicant', did, handle)
    writer.show('members', did, undefined)
  },
  join_requested(writer, { member: did, handle, votingKey, note, seat }): void {
    writer.records.put('application', did, { did, handle, votingKey, note, seat: seat ?? undefined, at: writer.block })
    writer.records.put('applicant', did, handle)
  },
  join_declined: (writer, { member }): void => writer.records.delete('application', member),
  member_joined(writer, { member: did, handle, votingKey, establishedAt }): void {
    writer.records.delete('application', did)
    save(writer, { did, handle, status: 'active', power: 0, votingKey, joined: writer.block, establishedAt })
  },
  member_left: (writer, { member }): void => depart(writer, member, 'left'),
  seat_moved(writer, { member, to }): void {
    depart(writer, member, 'left')
    update(writer, member, { movedTo: to })
  },
  member_removed: (writer, { member }): void => depart(writer, member, 'removed'),
  key_replaced: (writer, { member, votingKey }): void => update(writer, member, { votingKey }),
  power_changed(writer, { member, power, totalPower }): void {
    const before = writer.need('member', member)
    save(writer, { ...before, power })
    writer.summarise(() => ({ totalPower }))
    if (before.dormant) addDormantPower(writer, power - before.power)
  },
  dormancy_changed(writer, { member, dormant }): void {
    const before = writer.need('member', member)
    save(writer, { ...before, dormant: dormant || undefined })
    addDormantPower(writer, dormant ? before.power : -before.power)
  },
  banned(writer, { of, target, reason, by }): void {
    const key = banKey(of, target)
    writer.records.put('ban', key, { of, target, reason, by, at: writer.block })
    writer.show('bans', key, { banKind: of, banned: target, reason, validFrom: formatInstant(writer.block.time) })
    if (of === 'member') setStatus(writer, target, 'banned')
  },
  unbanned(writer, { of, target }): void {
    writer.records.delete('ban', banKey(of, target))
    writer.show('bans', banKey(of, target), undefined)
    if (of === 'member') setStatus(writer, target, 'active')
  },
} satisfies Partial<Effects>
