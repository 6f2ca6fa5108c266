import type { Change } from '../../../contracts-abi/community.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { Community } from '../../watcher/communities.ts'
import { announce, create, inCommunity, share } from '../activities/builders.ts'
import { noteOfEntry } from '../activities/governance-notes.ts'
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
  if (change.kind === 'officer_appointed' || change.kind === 'officer_removed') publishOffice(audience, change)
  if (change.kind === 'seed_hosts_changed') {
    audience.parts.sentFollows.syncAll(community)
    audience.parts.reviewMoves()
  }
}

/** The actors whose documents an entry changes. */
export function actorsChangedBy(community: Community, { change }: LogEntry): LocalActor[] {
  if (change.kind === 'profile_changed') return [groupOf(community), serviceOf(community)]
  return ['rules_changed', 'parameters_changed', 'dissolved'].includes(change.kind) ? [groupOf(community)] : []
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
