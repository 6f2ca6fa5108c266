import { type Access, accessThroughHosts } from '../../member-client/access.ts'
import { CommunityClient } from '../../member-client/community.ts'
import { HostPool } from '../../member-client/hosts.ts'
import { type Identity, identityOf } from '../../member-client/identity.ts'
import type { Participant, Trail } from '../../member-client/social/context.ts'
import { ForaError } from '../../protocol/errors.ts'
import { deviceOf } from './device.ts'
import { announce, drawnFor, place } from './place.ts'
import { type StoredIdentity, storedIdentity, waitingDevice } from './store.ts'

export const access: Access = accessThroughHosts(new HostPool(place.hosts))

/** The community as this browser has read it from the log, brought up to date. */
export async function readCommunity(): Promise<CommunityClient> {
  const client = await CommunityClient.open(access, place.community)
  await client.refresh()
  return client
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

export async function participant(): Promise<Participant> {
  const identity = await me()
  const key = `trail ${place.community} ${identity.device.publicKey}`
  const trail: Trail = {
    read: () => JSON.parse(localStorage.getItem(key) ?? 'null') ?? undefined,
    write: (last) => localStorage.setItem(key, JSON.stringify(last)),
  }
  return { community: await readCommunity(), identity, trail }
}

export async function become(identity: StoredIdentity | undefined): Promise<void> {
  await (identity === undefined ? storedIdentity.clear() : storedIdentity.set(identity))
  await waitingDevice.clear()
  announce(identity?.did)
}
