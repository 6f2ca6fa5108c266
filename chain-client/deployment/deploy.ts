import { randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { readCode } from '../../contracts-abi/code.ts'
import type { InstantiateMsg } from '../../contracts-abi/community.ts'
import { releasesOf } from '../../contracts-abi/releases.ts'
import { type Did, formatForaDid } from '../../protocol/did.ts'
import type { Sender } from '../transactions/sender.ts'
import { predictAddress } from './addresses.ts'
import { instantiate, type StoredCode, storeCode } from './code.ts'

export interface Deployment {
  readonly community: StoredCode
  readonly identity: StoredCode
  /** The address of the identity registry. */
  readonly registry: string
}

/** Whose code to use, if not this release's. */
export interface Release {
  readonly readCode: typeof readCode
}

export interface Founded {
  readonly did: Did
  readonly address: string
  readonly height: number
}

/** Puts on a chain whatever of this release's code, and of the sender's identity registry, is not there yet. */
export async function deployContracts(sender: Sender, release: Release = { readCode }): Promise<Deployment> {
  const community = await storeCode(sender, release.readCode('community'))
  const identity = await storeCode(sender, release.readCode('identity'))
  const salt = utf8ToBytes('fora registry')
  // Members' DIDs name their registry, so one that an earlier release made for this sender stays the one.
  for (const checksum of releasesOf('identity')) {
    const registry = predictAddress(checksum, sender.address, salt)
    if ((await sender.chain.contractInfo(registry)) !== undefined) return { community, identity, registry }
  }
  const made = { code: identity, salt, label: 'Fora identities', admin: 'nobody', message: {} } as const
  const { address: registry } = await instantiate(sender, made)
  return { community, identity, registry }
}

/** Founds a community that is its own admin, so that the sender keeps no hold on it. Uploads the code if need be. */
export async function foundCommunity(
  sender: Sender,
  message: InstantiateMsg,
  salt: Uint8Array = randomBytes(32),
  release: Release = { readCode },
): Promise<Founded> {
  const code = await storeCode(sender, release.readCode('community'))
  const { address, height } = await instantiate(sender, {
    code,
    salt,
    label: 'Fora community',
    admin: 'itself',
    message,
  })
  return { did: formatForaDid({ chain: sender.chain.config.id, contract: address }), address, height }
}
