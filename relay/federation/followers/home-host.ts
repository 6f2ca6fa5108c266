// Every host has a Person for a member. Only one of them may address outside accounts, or each would hear it all twice.
import type { Reader } from '../../posts/reading/reader.ts'
import { seedOrigins } from '../actors/former-hosts.ts'
import type { LocalActor } from '../actors/local-actor.ts'

/**
 * Whether this host is the one to follow outside accounts for a member. It is where they last moved to; else any that
 * they claimed by an identity statement, and the first seed host.
 */
export function isHome(read: Reader, person: LocalActor): boolean {
  const { id, community, member } = person
  if (member === undefined) return false
  const move = read.move(community, member)
  if (move !== undefined) return move.target === id
  return isOnFirstSeed(person) || read.identityStatement(community, member, id) !== undefined
}

/**
 * Whether this host is the one to tell outside accounts of a member's words. It is the host of the community that the
 * member has moved to, since GoToSocial ignores an account that has moved; else it is as `otherwise` says.
 */
export function speaksFor(read: Reader, person: LocalActor, otherwise: boolean = isOnFirstSeed(person)): boolean {
  const { id, community, member = '' } = person
  const target = read.move(community, member)?.target
  return target !== undefined && read.identityStatement(community, member, target) ? target === id : otherwise
}

function isOnFirstSeed({ id, community }: LocalActor): boolean {
  const [first] = seedOrigins(community)
  return first === undefined || first === new URL(id).origin
}
