import { ed25519, x25519 } from '@noble/curves/ed25519.js'
import { randomBytes } from '@noble/hashes/utils.js'
import { base64urlnopad } from '@scure/base'
import type { Did } from '../protocol/did.ts'
import type { AgreementKey } from '../protocol/direct-messages/envelope.ts'
import type { DeviceKeys } from '../protocol/identity/edits.ts'
import { encodeMultikey, type KeyType, type Multikey, type Signer, signerFromSecret } from '../protocol/keys.ts'
import type { MessageSigner } from '../protocol/message.ts'

export interface Device {
  /** Signs posts and requests. Its id is `<did>#<publicKey>`. */
  readonly device: Signer
  readonly agreement: AgreementKey
  /** Those from before a rotation, which still open older messages. */
  readonly formerAgreements?: readonly AgreementKey[]
}

/** A member, on one device. */
export interface Identity extends Device {
  readonly did: Did
  /** Signs ballots and other governance messages: the device, or a wallet. */
  readonly voter: MessageSigner
}

/** A device's secrets in base64url, where they have to be kept in a file. A browser's cannot be exported. */
export interface DeviceSecrets {
  readonly signing: string
  readonly agreement: string
  readonly formerAgreements?: readonly string[]
}

/** A `did:key` has one key, and derives the other from it. */
export function generateSecrets({ derived = false } = {}): DeviceSecrets {
  const signing = randomBytes(32)
  const agreement = derived ? ed25519.utils.toMontgomerySecret(signing) : randomBytes(32)
  return { signing: base64urlnopad.encode(signing), agreement: base64urlnopad.encode(agreement) }
}

export async function openDevice({ signing, agreement, formerAgreements = [] }: DeviceSecrets): Promise<Device> {
  return {
    device: signerFromSecret('ed25519', base64urlnopad.decode(signing)),
    agreement: await openAgreementKey(agreement),
    formerAgreements: await Promise.all(formerAgreements.map(openAgreementKey)),
  }
}

export function identityOf(did: Did, device: Device): Identity {
  return { ...device, did, voter: device.device }
}

export function deviceKeys(label: string, { device, agreement }: Device): DeviceKeys {
  return { label, signing: device.publicKey, agreement: agreement.publicKey }
}

export async function multikeyOf(type: KeyType, publicKey: CryptoKey): Promise<Multikey> {
  return encodeMultikey({ type, bytes: new Uint8Array(await crypto.subtle.exportKey('raw', publicKey)) })
}

export function signerFromCryptoKey(publicKey: Multikey, privateKey: CryptoKey): Signer {
  return {
    publicKey,
    sign: async (bytes) => new Uint8Array(await crypto.subtle.sign('Ed25519', privateKey, bytes as BufferSource)),
  }
}

async function openAgreementKey(d: string): Promise<AgreementKey> {
  const bytes = x25519.getPublicKey(base64urlnopad.decode(d))
  const jwk = { kty: 'OKP', crv: 'X25519', d, x: base64urlnopad.encode(bytes) }
  const privateKey = await crypto.subtle.importKey('jwk', jwk, 'X25519', false, ['deriveBits'])
  return { publicKey: encodeMultikey({ type: 'x25519', bytes }), privateKey }
}
