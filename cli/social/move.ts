import { CommunityClient } from '../../member-client/community.ts'
import { lastObjectIn } from '../../member-client/home/last-objects.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { HostPool } from '../../member-client/hosts.ts'
import { type Moved, moveToCommunity, moveToHost } from '../../member-client/social/moving.ts'
import { quoted } from '../../protocol/errors.ts'
import { openAccess } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { showProgress } from './archive.ts'
import { describeImported } from './describe.ts'
import { openParticipant } from './open.ts'

interface MoveFlags {
  readonly to?: string
  readonly withPosts?: boolean
}

export async function move(session: Session, address: string, flags: MoveFlags): Promise<void> {
  const url = URL.parse(address.includes('://') ? address.trim() : `https://${address.trim()}`)
  if (url === null || !/^https?:$/.test(url.protocol))
    throw new UsageError(`${quoted(address)} is not a host's address.`)
  const host = url.origin
  const from = await openParticipant(session)
  const { community, hosts } = readSettings(session.home)
  const did = flags.to?.trim() ?? from.community.did

  if (did === from.community.did) {
    if (flags.withPosts) throw new UsageError('--with-posts needs --to. Every host of a community has its posts.')
    const moved = await moveToHost(from, host)
    if (community === did) updateSettings(session.home, { hosts: [...new Set([host, ...hosts])] })
    return session.print(moved, describeMoved(moved))
  }

  // The two communities have different hosts. The shared pool hears of the new one only to read its log.
  const access = await openAccess(session)
  const here = new HostPool(access.hosts.urls)
  access.hosts.add([host])
  const there = await CommunityClient.open({ ...access, hosts: new HostPool([host]) }, did)
  const to = {
    community: there,
    identity: from.identity,
    lastObject: lastObjectIn(session.home, from.identity.did, did),
  }
  const old = { ...from, community: await CommunityClient.open({ ...access, hosts: here }, from.community.did) }
  const moved = await moveToCommunity(old, to, host, { posts: flags.withPosts, onProgress: showProgress(session) })
  updateSettings(session.home, { community: did, hosts: [host] })
  const leave = `You are still a member of the old community; to end that: fora leave --community ${old.community.did} --host ${moved.hosts[0]}`
  session.print(moved, [describeImported(moved.imported), describeMoved(moved), leave].join('\n'))
}

function describeMoved({ actor, hosts }: Moved): string {
  return `You are now at home at ${actor}.\nThese hosts send your followers there: ${hosts.join(', ')}.`
}
