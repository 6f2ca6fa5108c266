import { numberKey } from '../../records.ts'
import { formatInstant } from '../../time.ts'
import type { InvitationBatch, InvitationLink } from '../records.ts'
import type { Effects, EntryWriter } from './writer.ts'

/** The document lists the seats that links still hold open. An expiry changes no document, so each item has its date. */
function saveBatch(writer: EntryWriter, batch: InvitationBatch): void {
  const { id, issuer, power, expires, unused, revoked } = batch
  writer.records.put('invitationBatch', numberKey(id), batch)
  const item = { member: issuer, unused, votingPower: power, validUntil: formatInstant(expires) }
  writer.show('invitations', numberKey(id), unused > 0 && !revoked ? item : undefined)
}

function saveLink(writer: EntryWriter, link: InvitationLink): void {
  writer.records.put('invitation', link.key, link)
  writer.records.put('invitationPlace', `${numberKey(link.batch)}/${numberKey(link.place)}`, link.key)
}

function spend(writer: EntryWriter, id: number): void {
  const batch = writer.need('invitationBatch', numberKey(id))
  saveBatch(writer, { ...batch, unused: batch.unused - 1 })
}

/** Revokes the batches that one entry voids at a stroke. */
export function revokeWhere(writer: EntryWriter, isVoid: (batch: InvitationBatch) => boolean): void {
  for (const batch of writer.records.list('invitationBatch')) {
    if (!batch.revoked && isVoid(batch)) saveBatch(writer, { ...batch, revoked: true })
  }
}

export const invitationEffects = {
  invitations_issued(writer, { kind: _, batch: id, keys, ...terms }): void {
    for (const [place, key] of keys.entries()) saveLink(writer, { key, batch: id, place })
    saveBatch(writer, { ...terms, id, issued: writer.block, size: keys.length, unused: keys.length, revoked: false })
  },
  invitation_used(writer, { key, member }): void {
    const link = writer.need('invitation', key)
    saveLink(writer, { ...link, usedBy: member })
    writer.records.put('member', member, { ...writer.need('member', member), invitation: key })
    spend(writer, link.batch)
  },
  invitation_revoked(writer, { key, replacement }): void {
    const link = writer.need('invitation', key)
    saveLink(writer, { ...link, revoked: true })
    if (replacement == null) spend(writer, link.batch)
    else saveLink(writer, { ...link, key: replacement })
  },
  invitations_revoked: (writer, { batch }): void => revokeWhere(writer, ({ id }) => id === batch),
} satisfies Partial<Effects>
