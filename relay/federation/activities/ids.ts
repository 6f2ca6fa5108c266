import { randomUUID } from 'node:crypto'
import type { Community } from '../../watcher/communities.ts'

/** An id that `Outgoing` will answer for. It is committed with its deliveries, so no crash gives an activity two. */
export function newActivityId(community: Community): string {
  return activityUrl(community, randomUUID())
}

export function activityUrl({ urls }: Community, name: string): string {
  return `${urls.group}/activities/${name}`
}
