import type { Change } from '../../../contracts-abi/community.ts'
import { changesSetting, settingKinds } from '../../../protocol/community/settings.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import { formatInstant } from '../../../protocol/time.ts'
import type { Community } from '../../watcher/communities.ts'
import { announce, create, forForums, inCommunity, type Note, share } from '../activities/builders.ts'
import { decisionNote, noteOfEntry, proposalNote } from '../activities/governance-notes.ts'
import { moderatorsUrl } from '../actors/documents.ts'
import { groupOf, type LocalActor, personOf, serviceOf } from '../actors/local-actor.ts'
import type { Audience } from './audience.ts'
import { publishBan } from './bans.ts'

type Of<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>

/** A banned post is not here: it goes out with every other post that stops being shown. */
export function publishEntry(audience: Audience, entry: LogEntry): void {
  const { community } = audience
  const note = noteOfEntry(community, entry)
  if (note !== undefined) {
    audience.fromActor(note.id, create(note))
    audience.fromActor(note.id, announce(community, note))
    audience.fromActor(note.id, share(community, note.id, note.published))
  }
  const change = entry.change as Change
  if (change.kind === 'banned' || change.kind === 'unbanned') publishBan(audience, change)
  for (const revised of notesRevisedBy(community, change)) {
    const object = revised && { ...revised, updated: formatInstant(entry.time) }
    if (object === undefined) continue
    audience.throughGroup(object.id, inCommunity(community, object.attributedTo, 'Update', forForums(object)))
    audience.fromActor(object.id, inCommunity(community, object.attributedTo, 'Update', object), { wide: true })
  }
  if (change.kind === 'officer_appointed' || change.kind === 'officer_removed') publishOffice(audience, change)
  if (changesSetting(change, 'seedHosts')) {
    audience.parts.sentFollows.syncAll(community)
    audience.parts.reviewMoves()
  }
}

/** A decision's post says what became of its notice, and a ban withholds the words of its member's open proposals. */
function notesRevisedBy(community: Community, change: Change): (Note | undefined)[] {
  if (change.kind === 'notice_ended' || change.kind === 'called_off') return [decisionNote(community, change.proposal)]
  if ((change.kind !== 'banned' && change.kind !== 'unbanned') || change.of !== 'member') return []
  const open = community.view().openProposals()
  return open.filter(({ proposer }) => proposer === change.target).map(({ id }) => proposalNote(community, id))
}

/** The actors whose documents an entry changes. */
export function actorsChangedBy(community: Community, { change }: LogEntry): LocalActor[] {
  if (changesSetting(change, 'profile')) return [groupOf(community), serviceOf(community)]
  return [...settingKinds.rules, ...settingKinds.parameters, 'dissolved'].includes(change.kind)
    ? [groupOf(community)]
    : []
}

function publishOffice(
  audience: Audience,
  { kind, member, office }: Of<'officer_appointed' | 'officer_removed'>,
): void {
  const { community } = audience
  const person = personOf(community, member)
  if (office !== 'enforcer' || person === undefined) return
  const activity = inCommunity(
    community,
    community.urls.service,
    kind === 'officer_appointed' ? 'Add' : 'Remove',
    person.id,
  )
  audience.throughGroup(moderatorsUrl(community), { ...activity, target: moderatorsUrl(community) })
}
