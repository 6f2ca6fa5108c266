import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import type { Did } from '../../protocol/did.ts'
import { chainConfigs, orThroughHosts } from '../chains.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { openGovernance } from './open.ts'

export async function use(session: Session, named: string): Promise<void> {
  // Read it first, so that a mistyped DID or a dead host leaves the settings as they were.
  const { did, settings, summary } = (await openGovernance(session, named.trim())).view()
  await makeCurrent(session, did)
  const { name } = settings.profile
  session.print({ community: did, name }, `Now using ${oneLine(name)}, with ${count(summary.members, 'member')}.`)
}

/** Remembers a community with the hosts and nodes that the flags name. Another community's hosts are forgotten. */
export async function makeCurrent(session: Session, community: Did): Promise<void> {
  const before = readSettings(session.home)
  const hosts = session.flags.host ?? (before.community === community ? before.hosts : [])
  const chains = orThroughHosts(await chainConfigs(session), community, session.flags.checkpoint)
  updateSettings(session.home, { community, hosts, chains })
}
