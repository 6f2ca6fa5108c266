import type { Reader } from '../../posts/reading/reader.ts'
import { seedOrigins } from '../actors/former-hosts.ts'
import type { LocalActor } from '../actors/local-actor.ts'

/**
 * Whether this host is the one to follow and answer outside accounts for a member, who would otherwise do so once
 * from every host. It is where they last moved to; else any that they claimed by an identity statement, and the
 * first seed host.
 */
export function isHome(read: Reader, { id, community, member }: LocalActor): boolean {
  if (member === undefined) return false
  const move = read.move(community, member)
  if (move !== undefined) return move.target === id
  const [first] = seedOrigins(community)
  return (
    first === undefined || first === new URL(id).origin || read.identityStatement(community, member, id) !== undefined
  )
}
