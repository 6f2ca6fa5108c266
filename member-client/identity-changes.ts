import type { Action } from '../contracts-abi/identity.ts'
import { type Did, registryOf } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { deriveDid } from '../protocol/identity/document.ts'
import { type DeviceKeys, firstDocument, usesOf, withDevice, withKey, withoutKeys } from '../protocol/identity/edits.ts'
import type { StoredDocument } from '../protocol/identity/records.ts'
import type { Multikey } from '../protocol/keys.ts'
import type { MessageSigner, Receipt } from '../protocol/message.ts'
import { type Access, deliver, signFor } from './access.ts'
import type { CommunityClient } from './community.ts'
import type { Identity } from './identity.ts'

export interface Edit {
  /** Returns the next document, or nothing to deactivate the DID for good. See protocol/identity/edits.ts. */
  change(document: StoredDocument): StoredDocument | undefined
  /** Keys that leave, or have left, as compromised. Any other that leaves is retired. */
  readonly compromised?: readonly Multikey[]
}

/** The DID that `createIdentity` gives, known beforehand so that its secrets can be stored first. */
export function predictDid(registry: Did, recovery: MessageSigner, device: DeviceKeys): Did {
  return deriveDid(registry, firstDocument(recovery.publicKey, device))
}

/** Doing it again, as after an answer that was lost, is refused with the code `duplicate`. */
export async function createIdentity(
  access: Access,
  registry: Did,
  recovery: MessageSigner,
  device: DeviceKeys,
): Promise<Receipt & { readonly did: Did }> {
  const did = predictDid(registry, recovery, device)
  const document = firstDocument(recovery.publicKey, device)
  return { did, ...(await send(access, did, recovery, { create: { document } })) }
}

/** The same, for a caller to whom it does not matter whether an earlier try got through. */
export async function ensureIdentity(
  access: Access,
  registry: Did,
  recovery: MessageSigner,
  device: DeviceKeys,
): Promise<Did> {
  await createIdentity(access, registry, recovery, device).catch((error) => {
    if (!(error instanceof ForaError) || error.code !== 'duplicate') throw error
  })
  return predictDid(registry, recovery, device)
}

export async function readDocument(access: Access, did: Did): Promise<{ document: StoredDocument; version: number }> {
  const { stored } = await access.members.member(did)
  if (stored === undefined)
    throw new ForaError('unsupported', 'fixed_did', `${did} is not a did:fora, so Fora cannot change it.`)
  if (stored.document === undefined) throw new ForaError('gone', 'deactivated', `${did} is deactivated for good.`)
  return { document: stored.document, version: stored.version }
}

/** The document, if a recovery phrase's key controls it. */
export async function readControlled(access: Access, did: Did, recovery: MessageSigner): Promise<StoredDocument> {
  const { document } = await readDocument(access, did)
  if (document.capability_invocation.includes(recovery.publicKey)) return document
  throw new ForaError('forbidden', 'wrong_phrase', `That is not the recovery phrase of ${did}.`)
}

export function withNewDevice(device: DeviceKeys, { retireOthers = false } = {}): Edit {
  return {
    change: (document) =>
      withDevice(
        withoutKeys(document, retireOthers ? [...document.authentication, ...document.key_agreement] : []),
        device,
      ),
  }
}

export function withVotingKey(key: Multikey, label: string): Edit {
  return { change: (document) => withKey(document, key, label, ['voting_authentication']) }
}

export async function updateIdentity(
  access: Access,
  did: Did,
  controller: MessageSigner,
  edit: Edit,
): Promise<Receipt> {
  const { document: before, version: after } = await readDocument(access, did)
  const document = edit.change(before)
  const compromised = [...(edit.compromised ?? [])]
  const action = document ? { update: { after, document, compromised } } : { deactivate: { after, compromised } }
  return send(access, did, controller, action)
}

/** The DID that a recovery key controls, found from the key alone. */
export async function findIdentity(access: Access, registry: Did, recovery: Multikey): Promise<Did> {
  for (const did of await access.members.signedFor(registry, recovery)) {
    const { stored } = await access.members.member(did)
    if (stored?.document?.capability_invocation.includes(recovery)) return did
  }
  const advice = 'It may have been replaced, or belong to another registry: then give the DID as well.'
  throw new ForaError('notFound', 'unknown_phrase', `No identity in this registry has that recovery phrase. ${advice}`)
}

/** Where ballots go by one registered key and that has left the document, registers this one instead. */
export async function replaceLostKey(
  community: CommunityClient,
  { did, voter }: Pick<Identity, 'did' | 'voter'>,
): Promise<Receipt | undefined> {
  const view = community.view()
  const registered = view.member(did)?.ended === undefined ? view.member(did)?.votingKey : undefined
  if (registered === undefined || view.settings.parameters.verifyOnChain) return undefined
  if (usesOf((await readDocument(community.access, did)).document, registered).length > 0) return undefined
  return community.send({ did, voter }, { replace_key: { key: voter.publicKey } })
}

async function send(access: Access, did: Did, key: MessageSigner, action: Action): Promise<Receipt> {
  const registry = registryOf(did)
  return deliver(access, registry, await signFor(access, registry, did, key, action))
}
