// A ban unsubscribes its target on Lemmy, which refuses all of a community's activities once nobody there follows it.

import type { Change } from '../../../contracts-abi/community.ts'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { limits } from '../../../protocol/limits.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { Community } from '../../watcher/communities.ts'
import { inCommunity } from '../activities/builders.ts'
import { personOf } from '../actors/local-actor.ts'
import type { Audience } from './audience.ts'
import { publishRestoration } from './moderation.ts'

const subjectOf = ({ did }: Community, banned: string): string => `ban ${did} ${banned}`

/** Such an entry must wait until the removals of that guest's posts have gone out. */
export function bansGuest({ change }: LogEntry): boolean {
  return change.kind === 'banned' && (change as Extract<Change, { kind: 'banned' }>).of === 'guest'
}

/** Only ever inside an Announce: sent by itself, a Block tells Mastodon that one account has blocked another. */
export function publishBan(audience: Audience, change: Extract<Change, { kind: 'banned' | 'unbanned' }>): void {
  const { community, parts } = audience
  const { service, group } = community.urls
  const banned = { member: personOf(community, change.target)?.id, guest: change.target, post: undefined }[change.of]
  if (banned === undefined) return
  const subject = subjectOf(community, banned)
  const block = { ...inCommunity(community, service, 'Block', banned), target: group }
  if (change.kind === 'banned') audience.throughGroup(subject, { ...block, summary: change.reason })
  else {
    const undone = parts.outgoing.latest(subject, 'Block', service) ?? block
    audience.throughGroup(subject, inCommunity(community, service, 'Undo', undone))
  }
}

/** Once someone follows from a server, it is told again, once, of its users' unbans and of their posts' return. */
export function repeatUnbans(audience: Audience, follower: string): void {
  const { community, parts } = audience
  const { service, post } = community.urls
  for (const subject of parts.outgoing.subjectsStarting(subjectOf(community, `${originOf(follower)}/`))) {
    const block = parts.outgoing.latest(subject, 'Block', service)
    const guest = String(block?.object)
    if (block === undefined || community.view().ban('guest', guest) !== undefined) continue
    parts.outgoing.forget(subject)
    audience.throughGroup(`un${subject}`, inCommunity(community, service, 'Undo', block))
    const { items } = parts.posts.read.byAuthor(community, guest, { limit: limits.pageItems.value })
    for (const { id } of items.toReversed()) publishRestoration(audience, post(id))
  }
}
