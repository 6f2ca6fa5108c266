import type { Member } from '../../../protocol/community/records.ts'
import type { Did } from '../../../protocol/did.ts'
import { isWithin } from '../../urls.ts'
import type { Communities, Community } from '../../watcher/communities.ts'

/** A community's Group or Service, or a member's Person, on this host. */
export interface LocalActor {
  readonly id: string
  readonly type: 'Group' | 'Service' | 'Person'
  /** Handles hold no dot or hyphen, so `garden`, `garden-governance` and `ada.garden` never collide. */
  readonly username: string
  readonly community: Community
  readonly member?: Did
}

/** The host itself: it signs fetches and lists what the software implements. */
export const application = { path: '/actor', username: 'fora-host' } as const

export function groupOf(community: Community): LocalActor {
  return { id: community.urls.group, type: 'Group', username: community.slug, community }
}

export function serviceOf(community: Community): LocalActor {
  return { id: community.urls.service, type: 'Service', username: `${community.slug}-governance`, community }
}

export function personOf(community: Community, member: Did): LocalActor | undefined {
  return asPerson(community, community.view().member(member))
}

export function personByHandle(community: Community, handle: string): LocalActor | undefined {
  return asPerson(community, community.view().memberByHandle(handle))
}

export function findById(communities: Communities, id: string): LocalActor | undefined {
  const community = communities.findBySlug(/\/c\/([^/?#]+)/.exec(id)?.[1] ?? '')
  if (community === undefined || !isWithin(community.urls.group, id)) return undefined
  const { urls } = community
  if (id.startsWith(urls.member(''))) return personByHandle(community, id.slice(urls.member('').length))
  return [groupOf(community), serviceOf(community)].find((actor) => actor.id === id)
}

/** Throws while the community that the name may mean has not been read. */
export function findByUsername(communities: Communities, username: string): LocalActor | undefined {
  const [, handle, slug, governance] = /^(?:(\w+)\.)?(\w+)(-governance)?$/.exec(username) ?? []
  if (slug === undefined || (handle && governance)) return undefined
  const isPlain = handle === undefined && governance === undefined && !communities.findBySlug(slug)
  const underscored = isPlain ? findUnderscored(communities, username) : undefined
  if (underscored !== undefined) return underscored
  const community = communities.getBySlug(slug)
  if (handle !== undefined) return personByHandle(community, handle)
  return governance === undefined ? groupOf(community) : serviceOf(community)
}

/** snac ends a name at a dot or a hyphen, so `ada_garden` and `garden_governance` are found too. */
function findUnderscored(communities: Communities, username: string): LocalActor | undefined {
  // Handles may hold underscores. Where one between them is ambiguous, more of them tell the two apart.
  for (const { index } of username.slice(0, 100).matchAll(/_/g)) {
    const [before, after] = [username.slice(0, index), username.slice(index + 1)]
    const governed = after === 'governance' ? communities.findBySlug(before) : undefined
    if (governed !== undefined) return serviceOf(governed)
    const community = communities.findBySlug(after)
    const person =
      community && (personByHandle(community, before) ?? personByHandle(community, before.replace(/_+$/, '')))
    if (person !== undefined) return person
  }
  return undefined
}

/** A former member keeps their account, so that other servers can still check its deletions and its Move. */
function asPerson(community: Community, member: Member | undefined): LocalActor | undefined {
  if (member === undefined || member.status === 'invited') return undefined
  const { did, handle } = member
  return {
    id: community.urls.member(handle),
    type: 'Person',
    username: `${handle}.${community.slug}`,
    community,
    member: did,
  }
}
