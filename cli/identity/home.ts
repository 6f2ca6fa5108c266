import { identityNames, type StoredIdentity, writeIdentity } from '../../member-client/home/identities.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { type Did, formatForaDid, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { openCommunity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'

export function newName(session: Session, given: string | undefined): string {
  return (given ?? session.flags.as ?? 'me').trim().toLowerCase()
}

export function isTaken(session: Session, name: string): boolean {
  return identityNames(session.home).includes(name)
}

export function nameTaken(name: string): ForaError {
  return new ForaError(
    'conflict',
    'identity_exists',
    `There is an identity named ${name} already. Choose another name.`,
  )
}

/** The first identity on a machine is the one that acts without `--as`. */
export async function addIdentity(session: Session, identity: StoredIdentity): Promise<void> {
  await writeIdentity(session.home, identity)
  if (readSettings(session.home).identity === undefined) updateSettings(session.home, { identity: identity.name })
}

/** The one named, the current community's, or that of the last `fora deploy`. */
export async function chosenRegistry(session: Session, named: string | undefined): Promise<Did> {
  if (named !== undefined) return formatForaDid(parseContractDid(named.trim()))
  const { community, registry } = readSettings(session.home)
  if ((session.flags.community ?? community) !== undefined) {
    const { did, summary } = (await openCommunity(session)).view()
    if (summary.registry !== undefined) return formatForaDid({ ...parseContractDid(did), contract: summary.registry })
  }
  if (registry !== undefined) return registry
  throw new UsageError('No registry is known. Choose a community first (fora use <did>), or name one with --registry.')
}
