import type { Did } from '../../../protocol/did.ts'
import { proposalOf } from '../../../protocol/objects/ids.ts'
import { findRow, type PostRow } from '../../posts/indexing/post-index.ts'
import { mentionedIn } from '../../posts/reading/mentioned.ts'
import type { Change } from '../../posts/storage/changes.ts'
import { restore } from '../../posts/storage/objects.ts'
import type { Telling } from './broadcasts.ts'

/** Tells those whom a post, a direct message or a report concerns. */
export function tellOfChange(telling: Telling, { kind, subject, author, guest, news, undone }: Change): void {
  const { list, community, view, authors, objects } = telling
  if (kind === 'removed') list.withdraw(subject)
  if (!news || undone || view.member(author)?.status === 'banned') return
  const actor = { id: authors.find(community, author) as number, guest }
  if (kind === 'message') {
    const row = objects.rowAt(community, subject)
    const said = row && restore(row).statement
    const fromGuest = 'SELECT member FROM guest_messages WHERE community = ? AND id = ?'
    const to = said?.kind === 'message' ? said.to : telling.sql.values<Did>(fromGuest, community.id, subject)
    for (const did of to) {
      if (view.member(did) !== undefined) list.add(community, did, 'message', subject, actor)
    }
  }
  if (kind === 'held') for (const { did } of view.officers('enforcer')) list.add(community, did, kind, subject, actor)
  if (kind !== 'report' && kind !== 'appeared' && kind !== 'edited') return
  const row = findRow(telling, subject)
  if (!row?.shown) return
  if (kind === 'report') {
    for (const { did } of view.officers('enforcer')) list.add(community, did, 'report', subject, actor)
    return
  }
  const answered = answeredBy(telling, row)
  if (answered !== undefined && kind === 'appeared') list.add(community, answered, 'reply', subject, actor)
  for (const did of mentionedIn(telling, row)) {
    if (did !== answered) list.add(community, did, 'mention', subject, actor)
  }
}

/** The member whose post or proposal a post answers. */
function answeredBy(telling: Telling, { parent }: PostRow): Did | undefined {
  if (parent === null) return undefined
  const proposal = proposalOf(parent)
  if (proposal !== undefined) return telling.view.proposal(proposal)?.proposer
  const row = findRow(telling, parent)
  return row === undefined || row.guest ? undefined : telling.authors.get(row.author).name
}
