// A member's followers in the fediverse follow a Person on one host. A move tells every host which Person is next.
import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { identityStatement } from '../../protocol/objects/signed-object.ts'
import { exportArchive } from './exporting.ts'
import { HostCalls } from './host-calls.ts'
import { type Imported, importArchive, type OnProgress } from './importing.ts'
import { readStandings } from './object-lists.ts'
import type { CommunityConnection, Participant } from './participant.ts'
import { say } from './publish.ts'
import { hostMisbehaviour } from './several-hosts.ts'

export interface Moved {
  /** The Person that followers are sent to. */
  readonly actor: string
  readonly aliases: readonly string[]
  /** The hosts that have taken the move, and so pass their followers on. */
  readonly hosts: readonly string[]
}

const webfingerSchema = z.object({ links: z.array(z.object({ rel: z.string(), href: z.string().optional() })) })

/** Makes a host the member's home in the same community. Their posts and follows are on every host already. */
export async function moveToHost(participant: Participant, host: string): Promise<Moved> {
  return settleAt(participant, await personAt(participant, host), await formerActors(participant))
}

/**
 * Makes a host of another community the member's home. `to` is the same identity there, already a member. Follows and
 * profile come along, and with `posts` the posts too.
 */
export async function moveToCommunity(
  from: Participant,
  to: Participant,
  host: string,
  { posts = false, onProgress }: { readonly posts?: boolean; readonly onProgress?: OnProgress } = {},
): Promise<Moved & { readonly imported: Imported }> {
  const actor = await personAt(to, host)
  const { archive } = await exportArchive(from)
  const objects = archive.objects.filter(({ statement }) => posts || statement.kind !== 'post')
  const imported = await importArchive(to, { ...archive, objects }, onProgress)
  // The new Person must list the old ones before any server hears of the move.
  const { aliases } = await settleAt(to, actor, [...(await formerActors(from)), ...(await formerActors(to))])
  const { hosts } = await say(from, { kind: 'move', target: actor, aliases })
  return { actor, aliases, hosts, imported }
}

async function settleAt(participant: Participant, actor: string, former: readonly string[]): Promise<Moved> {
  const { community, identity } = participant
  const aliases = [...new Set(former)].filter((alias) => alias !== actor).slice(0, limits.actorAliases.value)
  community.access.hosts.prefer(new URL(actor).origin)
  const claim = { author: identity.did, actor, now: Date.now() }
  await say(participant, await identityStatement(claim, identity.device))
  const { hosts } = await say(participant, { kind: 'move', target: actor, aliases })
  return { actor, aliases, hosts }
}

/** The last home first, then every Person that may have followers. */
async function formerActors(participant: Participant): Promise<string[]> {
  const { community, identity } = participant
  const { move } = await readStandings(community, identity.did)
  const people = community.access.hosts.urls.map((host) =>
    personAt(participant, host).catch((error) => {
      if (!(error instanceof ForaError)) throw error
      // A host that is down may come back, and then its followers can still be moved.
      return personUnder(`${host}/c/${community.view().settings.profile.handle}`, participant)
    }),
  )
  return [...(move ? [move.target] : []), ...(await Promise.all(people)), ...(move?.aliases ?? [])]
}

async function personAt(participant: Participant, host: string): Promise<string> {
  return personUnder(await groupAt(participant.community, host), participant)
}

function personUnder(group: string, { community, identity }: Participant): string {
  const member = community.view().member(identity.did)
  if (member !== undefined) return `${group}/members/${member.handle}`
  throw new ForaError('forbidden', 'not_member', `You are not a member of ${community.did}. Join it first.`)
}

async function groupAt(community: CommunityConnection, host: string): Promise<string> {
  const query = { resource: community.did }
  const { links } = await new HostCalls(community, host)
    .json('/.well-known/webfinger', webfingerSchema, { query })
    .catch((error) => {
      if (!(error instanceof ForaError && error.kind === 'notFound')) throw error
      throw new ForaError('notFound', 'unknown_community', `${host} does not serve ${community.did}.`)
    })
  const group = links.find(({ rel }) => rel === 'self')?.href ?? ''
  if (!group.startsWith(`${host}/`) || !/^[!-~]{1,1000}$/.test(group))
    throw hostMisbehaviour(host, 'goes by another address')
  return group
}
