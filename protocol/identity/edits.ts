// The usual shape of a document: a recovery key controls it, and each device has a key to sign and one to read.
import { ForaError } from '../errors.ts'
import { type Multikey, parseMultikey } from '../keys.ts'
import { self } from './document.ts'
import type { StoredDocument } from './records.ts'

/** A device's public side. */
export interface DeviceKeys {
  readonly label: string
  readonly signing: Multikey
  readonly agreement: Multikey
}

const relationships = [
  'authentication',
  'assertion_method',
  'capability_invocation',
  'key_agreement',
  'voting_authentication',
] as const

export type Relationship = (typeof relationships)[number]

export const recoveryLabel = 'recovery phrase'

const blank: StoredDocument = {
  also_known_as: [],
  assertion_method: [],
  authentication: [],
  capability_invocation: [],
  controllers: [self],
  key_agreement: [],
  keys: [],
  services: [],
  voting_authentication: [],
}

export function firstDocument(recovery: Multikey, device: DeviceKeys): StoredDocument {
  return withDevice(withKey(blank, recovery, recoveryLabel, ['capability_invocation']), device)
}

export function withKey(
  document: StoredDocument,
  key: Multikey,
  label: string,
  uses: readonly Relationship[],
): StoredDocument {
  const rest = withoutKeys(document, [key])
  const lists = Object.fromEntries(uses.map((use) => [use, [...rest[use], key]]))
  return { ...rest, ...lists, keys: [...rest.keys, { key, label }] }
}

export function withoutKeys(document: StoredDocument, keys: readonly Multikey[]): StoredDocument {
  const lists = relationships.map((use) => [use, document[use].filter((key) => !keys.includes(key))])
  return { ...document, ...Object.fromEntries(lists), keys: document.keys.filter(({ key }) => !keys.includes(key)) }
}

/** A name that is taken gets a number, since keys are revoked by name. */
export function unusedLabel(document: StoredDocument, label: string): string {
  let name = label
  for (let count = 2; keysNamed(document, name).length > 0; count++) name = `${label} ${count}`
  return name
}

export function withDevice(document: StoredDocument, { label, signing, agreement }: DeviceKeys): StoredDocument {
  const others = withoutKeys(document, [signing, agreement])
  const name = unusedLabel(others, label)
  const signer = withKey(others, signing, name, ['authentication', 'assertion_method', 'voting_authentication'])
  return withKey(signer, agreement, name, ['key_agreement'])
}

export function keysNamed(document: StoredDocument, label: string): Multikey[] {
  return document.keys.filter((one) => one.label === label).map(({ key }) => key)
}

export function usesOf(document: StoredDocument, key: Multikey): Relationship[] {
  return relationships.filter((use) => document[use].includes(key))
}

/** What a new device shows, for its owner to carry to one that can change the document. It holds no secret. */
export function formatDeviceCode({ label, signing, agreement }: DeviceKeys): string {
  // The code is pasted into a shell, which gives these a meaning.
  const name = encodeURIComponent(label).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)
  return `fora1.${signing}.${agreement}.${name}`
}

export function parseDeviceCode(code: string): DeviceKeys {
  const [, signing = '', agreement = '', label = ''] = /^fora1\.(\w+)\.(\w+)\.(.+)$/.exec(code.replace(/\s/g, '')) ?? []
  try {
    const fits = parseMultikey(signing).type === 'ed25519' && parseMultikey(agreement).type === 'x25519'
    if (fits) return { label: decodeURIComponent(label), signing, agreement }
  } catch {
    // Whichever part is damaged, the advice is the same.
  }
  throw new ForaError('invalid', 'invalid_device_code', 'That is not a device code. Copy all of it, from "fora1." on.')
}
