import { type Access, accessThroughHosts } from '../../../member-client/access.ts'
import { HostPool } from '../../../member-client/hosts.ts'
import { type Identity, identityOf } from '../../../member-client/identity.ts'
import type { LastObjectStore, Participant, UnansweredStore } from '../../../member-client/social/participant.ts'
import type { CommunityView } from '../../../protocol/community/view.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { announce, drawnFor, pageInfo } from '../page-info.ts'
import { deviceOf } from './device.ts'
import { PartialCommunity } from './partial-community.ts'
import { stopPush } from './push.ts'
import { sentMessages } from './sent-messages.ts'
import { type StoredIdentity, storedIdentity, waitingDevice } from './store.ts'

export const access: Access = accessThroughHosts(new HostPool(pageInfo.hosts), Date.now, sentMessages)

/** The work may run more than once. */
export function withView<T>(work: (view: CommunityView) => T): Promise<T> {
  return new PartialCommunity(access, pageInfo.community).read((community) => work(community.view()))
}

export async function me(): Promise<Identity> {
  const stored = await storedIdentity.get()
  if (stored === undefined)
    throw new ForaError('unauthenticated', 'signed_out', 'This browser is signed out. Sign in again.')
  if (drawnFor() !== undefined && drawnFor() !== stored.did) {
    throw new ForaError('conflict', 'other_member', 'Someone else has signed in since this page was opened. Reload it.')
  }
  return identityOf(stored.did, deviceOf(stored))
}

/** The work may run more than once, but sends something only in its last run. */
export async function asMember<T>(work: (self: Participant) => Promise<T>): Promise<T> {
  const identity = await me()
  const key = `trail ${pageInfo.community} ${identity.device.publicKey}`
  const lastObject: LastObjectStore = {
    read: () => JSON.parse(localStorage.getItem(key) ?? 'null') ?? undefined,
    write: (last) => localStorage.setItem(key, JSON.stringify(last)),
  }
  const unanswered: UnansweredStore = {
    read: () => JSON.parse(localStorage.getItem(`unanswered 1 ${key}`) ?? '[]'),
    write: (all) => localStorage.setItem(`unanswered 1 ${key}`, JSON.stringify(all)),
  }
  return new PartialCommunity(access, pageInfo.community).act({ identity, lastObject, unanswered }, work)
}

export async function become(identity: StoredIdentity | undefined): Promise<void> {
  if (identity?.did !== (await storedIdentity.get())?.did) await stopPush().catch(() => {})
  await (identity === undefined ? storedIdentity.clear() : storedIdentity.set(identity))
  await waitingDevice.clear()
  announce(identity?.did)
}
