import { ed25519, x25519 } from '@noble/curves/ed25519.js'
import { base64urlnopad } from '@scure/base'
import {
  type Device,
  type DeviceSecrets,
  deviceKeys,
  multikeyOf,
  signerFromCryptoKey,
} from '../../../member-client/identity.ts'
import { ForaError } from '../../../protocol/errors.ts'
import type { DeviceKeys } from '../../../protocol/identity/edits.ts'
import { encodeMultikey } from '../../../protocol/keys.ts'
import { type StoredDevice, waitingDevice } from './store.ts'

const kinds = {
  signing: { name: 'Ed25519', type: 'ed25519', usages: ['sign'], curve: ed25519 },
  agreement: { name: 'X25519', type: 'x25519', usages: ['deriveBits'], curve: x25519 },
} as const

type Kind = keyof typeof kinds
type Pair = StoredDevice[Kind]

/** The private halves cannot be exported, by this script or any other. */
async function generateDevice(): Promise<StoredDevice> {
  const generate = async (kind: Kind): Promise<Pair> => {
    const { name, type, usages } = kinds[kind]
    const { publicKey, privateKey } = (await crypto.subtle.generateKey(name, false, usages)) as CryptoKeyPair
    return { publicKey: await multikeyOf(type, publicKey), privateKey }
  }
  try {
    return { version: 1, signing: await generate('signing'), agreement: await generate('agreement') }
  } catch (cause) {
    const advice = isSecureContext ? 'Update it, or use another.' : 'The page must be opened over https.'
    throw new ForaError('unsupported', 'no_web_crypto', `This browser cannot make keys here. ${advice}`, { cause })
  }
}

/** This browser's keys while no account lists them: the same ones at every try. */
export async function newDevice(): Promise<StoredDevice> {
  const device = (await waitingDevice.get()) ?? (await generateDevice())
  await waitingDevice.set(device)
  return device
}

export function publicSide(device: StoredDevice): DeviceKeys {
  return deviceKeys(deviceLabel(), deviceOf(device))
}

export async function importDevice(secrets: DeviceSecrets): Promise<StoredDevice> {
  const open = async (kind: Kind): Promise<Pair> => {
    const { name, type, usages, curve } = kinds[kind]
    const bytes = curve.getPublicKey(base64urlnopad.decode(secrets[kind]))
    const jwk = { kty: 'OKP', crv: name, d: secrets[kind], x: base64urlnopad.encode(bytes) }
    return {
      publicKey: encodeMultikey({ type, bytes }),
      privateKey: await crypto.subtle.importKey('jwk', jwk, name, false, usages),
    }
  }
  return { version: 1, signing: await open('signing'), agreement: await open('agreement') }
}

export function deviceOf({ signing: { publicKey, privateKey }, agreement }: StoredDevice): Device {
  return { device: signerFromCryptoKey(publicKey, privateKey), agreement }
}

/** Documents are public, so the name tells no more than its owner needs to tell devices apart. */
export function deviceLabel(): string {
  return `${/Mobi/.test(navigator.userAgent) ? 'Phone' : 'Browser'} at ${location.host}`.slice(0, 56)
}
