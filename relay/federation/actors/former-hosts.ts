import { settingKinds } from '../../../protocol/community/settings.ts'
import { communityUrls } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import type { LocalActor } from './local-actor.ts'

/** Older changes are forgotten, which bounds the work and the list of aliases. */
const remembered = 16

const originsOf = (hosts: readonly string[]): string[] => hosts.flatMap((host) => URL.parse(host)?.origin ?? [])

export function seedOrigins(community: Community, height?: number): string[] {
  return originsOf(community.view(height).settings.seedHosts)
}

/** The hosts that the members have voted off the seed list, with the handles that the community has had. */
export function formerHosts(community: Community): { origins: string[]; handles: string[] } {
  const founded = community.view().summary.founded.height
  const kinds = [...settingKinds.seedHosts, ...settingKinds.profile]
  const changes = community.log.entries({ limit: remembered, reverse: true, kinds })
  const earlier = changes.map(({ height }) => community.view(Math.max(founded, height - 1)).settings)
  const present = seedOrigins(community)
  const origins = originsOf(earlier.flatMap(({ seedHosts }) => seedHosts)).filter((origin) => !present.includes(origin))
  const handles = [community.view().settings, ...earlier].map(({ profile }) => profile.handle)
  return { origins: [...new Set(origins)], handles: [...new Set(handles)] }
}

/** Where an actor was on those hosts. Other servers follow a Move only to an actor that lists the old one. */
export function formerIds({ id, community }: LocalActor): string[] {
  const { origins, handles } = formerHosts(community)
  const path = id.slice(community.urls.group.length)
  return origins
    .filter((origin) => origin !== new URL(id).origin)
    .flatMap((origin) => handles.map((handle) => communityUrls(origin, handle, community.did).group + path))
}
