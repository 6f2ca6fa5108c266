import * as z from 'zod'
import * as changes from '../member-client/identity-changes.ts'
import { generatePhrase as generate, recoveryKey } from '../member-client/recovery.ts'
import { formatForaDid, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import type { DeviceKeys } from '../protocol/identity/edits.ts'
import { looksEd25519 } from '../protocol/keys.ts'
import { type CallOptions, checkedOptions } from './calls.ts'
import type { Community } from './community.ts'
import { type Connection, connectionOf } from './connection.ts'
import { didSchema, type Identity } from './identity.ts'
import { agreementSchema, type Device, type Signer, signerSchema, unlessAborted } from './signers.ts'

export interface IdentityOptions extends CallOptions {
  /** The recovery phrase, which controls the DID. Store it, and the device's keys, before the call. */
  readonly phrase: string
  readonly device: Device
  /** The device's name in the DID's public document; `program` by default. */
  readonly label?: string
  /** The DID of a registry; by default the community's own. */
  readonly registry?: string
}

const identityShape = {
  phrase: z.string(),
  device: z.object({
    signer: signerSchema.refine(({ publicKey }) => looksEd25519(publicKey), 'expected an Ed25519 key'),
    agreement: agreementSchema,
  }),
  label: z.string().default('program'),
  registry: didSchema.optional(),
}

/** Twelve words, for `createIdentity`. */
export function generatePhrase(): string {
  return generate()
}

/** Registers a new DID; it joins nothing. Calling it again with the same options gives the same identity. */
export async function createIdentity(community: Community, options: IdentityOptions): Promise<Identity & Device> {
  const connection = connectionOf(community)
  const { phrase, device, label, registry, signal } = checkedOptions(identityShape, options)
  const recovery = unlessAborted(recoveryKey(phrase), signal)
  return connection.call(signal, async () => {
    await connection.refresh()
    const chosen = chooseRegistry(connection, registry)
    return { did: await changes.ensureIdentity(connection.access, chosen, recovery, keysOf(label, device)), ...device }
  })
}

/** Adds a device to the DID that a phrase controls. `retireOthers` takes every other device out. */
export async function restoreIdentity(
  community: Community,
  options: IdentityOptions & { readonly did?: string; readonly retireOthers?: boolean },
): Promise<Identity & Device> {
  const connection = connectionOf(community)
  const { access, client } = connection
  const shape = { ...identityShape, did: didSchema.optional(), retireOthers: z.boolean().optional() }
  const { phrase, device, label, registry, did: named, retireOthers, signal } = checkedOptions(shape, options)
  const recovery = unlessAborted(recoveryKey(phrase), signal)
  return connection.call(signal, async () => {
    await connection.refresh()
    const did = named ?? (await changes.findIdentity(access, chooseRegistry(connection, registry), recovery.publicKey))
    await changes.readControlled(access, did, recovery)
    await changes.updateIdentity(access, did, recovery, changes.withNewDevice(keysOf(label, device), { retireOthers }))
    await changes.replaceLostKey(client, { did, voter: unlessAborted(device.signer, signal) })
    return { did, ...device }
  })
}

/** Lets another key, such as a wallet's, sign the DID's governance messages. Pass it as the identity's `voter`. */
export async function addVotingKey(
  community: Community,
  options: CallOptions & {
    readonly did: string
    readonly phrase: string
    readonly signer: Signer
    readonly label?: string
  },
): Promise<void> {
  const { access, call, refresh } = connectionOf(community)
  const shape = { did: didSchema, phrase: z.string(), signer: signerSchema, label: z.string().default('Wallet') }
  const { did, phrase, signer, label, signal } = checkedOptions(shape, options)
  const recovery = unlessAborted(recoveryKey(phrase), signal)
  await call(signal, async () => {
    await refresh()
    await changes.readControlled(access, did, recovery)
    await changes.updateIdentity(access, did, recovery, changes.withVotingKey(signer.publicKey, label))
  })
}

function keysOf(label: string, { signer, agreement }: Device): DeviceKeys {
  return { label, signing: signer.publicKey, agreement: agreement.publicKey }
}

function chooseRegistry({ client }: Connection, named: string | undefined): string {
  const { registry } = client.view().summary
  if (named !== undefined) return formatForaDid(parseContractDid(named))
  if (registry !== undefined) return formatForaDid({ chain: parseContractDid(client.did).chain, contract: registry })
  throw new ForaError('unsupported', 'no_registry', 'This community names no registry. Name one, or use a did:key.')
}
