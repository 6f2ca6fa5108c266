import { randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { readCode } from '../../contracts-abi/code.ts'
import type { InstantiateMsg } from '../../contracts-abi/community.ts'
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

export interface Founded {
  readonly did: Did
  readonly address: string
  readonly height: number
}

/** Puts on a chain whatever of this release's code, and of the sender's identity registry, is not there yet. */
export async function deployContracts(sender: Sender): Promise<Deployment> {
  const community = await storeCode(sender, readCode('community'))
  const identity = await storeCode(sender, readCode('identity'))
  const salt = utf8ToBytes('fora registry')
  const registry = predictAddress(identity.checksum, sender.address, salt)
  if ((await sender.chain.contractInfo(registry)) === undefined) {
    await instantiate(sender, { code: identity, salt, label: 'Fora identities', admin: 'nobody', message: {} })
  }
  return { community, identity, registry }
}

/** Founds a community that is its own admin, so that the sender keeps no hold on it. Uploads the code if need be. */
export async function foundCommunity(
  sender: Sender,
  message: InstantiateMsg,
  salt: Uint8Array = randomBytes(32),
): Promise<Founded> {
  const code = await storeCode(sender, readCode('community'))
  const { address, height } = await instantiate(sender, {
    code,
    salt,
    label: 'Fora community',
    admin: 'itself',
    message,
  })
  return { did: formatForaDid({ chain: sender.chain.config.id, contract: address }), address, height }
}
