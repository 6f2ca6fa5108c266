import type { Change } from '../../../contracts-abi/community.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { Community } from '../../watcher/communities.ts'
import { announce, create, inCommunity, share } from '../activities/builders.ts'
import { noteOfEntry } from '../activities/governance-notes.ts'
import { moderatorsUrl } from '../actors/documents.ts'
import { groupOf, type LocalActor, personOf, serviceOf } from '../actors/local-actor.ts'
import type { Channels } from './audience.ts'

type Of<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>

/** A banned post is not here: it goes out with every other post that stops being shown. */
export function publishEntry(channels: Channels, entry: LogEntry): void {
  const { community } = channels
  const note = noteOfEntry(community, entry)
  if (note !== undefined) {
    channels.fromActor(note.id, announce(community, note))
    channels.fromActor(note.id, share(community, note.id, note.published))
    channels.fromActor(note.id, create(note))
  }
  const change = entry.change as Change
  if (change.kind === 'banned' || change.kind === 'unbanned') publishBan(channels, change)
  if (change.kind === 'officer_appointed' || change.kind === 'officer_removed') publishOffice(channels, change)
  if (change.kind === 'seed_hosts_changed') {
    channels.parts.sentFollows.settleAll(community)
    channels.parts.reviewMoves()
  }
}

/** The actors whose documents an entry changes. */
export function actorsChangedBy(community: Community, { change }: LogEntry): LocalActor[] {
  if (change.kind === 'profile_changed') return [groupOf(community), serviceOf(community)]
  return ['rules_changed', 'dissolved'].includes(change.kind) ? [groupOf(community)] : []
}

/** Only ever inside an Announce: sent by itself, a Block tells Mastodon that one account has blocked another. */
function publishBan(channels: Channels, change: Of<'banned' | 'unbanned'>): void {
  const { community, parts } = channels
  const { service, group } = community.urls
  const banned = { member: personOf(community, change.target)?.id, guest: change.target, post: undefined }[change.of]
  if (banned === undefined) return
  const subject = `ban ${community.did} ${banned}`
  const block = { ...inCommunity(community, service, 'Block', banned), target: group }
  if (change.kind === 'banned') channels.throughGroup(subject, { ...block, summary: change.reason })
  else {
    const undone = parts.outgoing.latest(subject, 'Block', service) ?? block
    channels.throughGroup(subject, inCommunity(community, service, 'Undo', undone))
  }
}

function publishOffice(
  channels: Channels,
  { kind, member, office }: Of<'officer_appointed' | 'officer_removed'>,
): void {
  const { community } = channels
  const person = personOf(community, member)
  if (office !== 'enforcer' || person === undefined) return
  const activity = inCommunity(
    community,
    community.urls.service,
    kind === 'officer_appointed' ? 'Add' : 'Remove',
    person.id,
  )
  channels.throughGroup(moderatorsUrl(community), { ...activity, target: moderatorsUrl(community) })
}
