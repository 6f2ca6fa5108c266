import { writeIdentity } from '../../member-client/home/identities.ts'
import { readSettings } from '../../member-client/home/settings.ts'
import { deviceKeys, generateSecrets, openDevice } from '../../member-client/identity.ts'
import { readDocument, replaceLostKey, updateIdentity } from '../../member-client/identity-changes.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { parseDeviceCode, usesOf, withDevice, withKey, withoutKeys } from '../../protocol/identity/edits.ts'
import type { StoredDocument } from '../../protocol/identity/records.ts'
import type { Multikey, Signer } from '../../protocol/keys.ts'
import { openAccess, openCommunity, openController, openIdentity, openStoredIdentity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { oneLine } from '../terminal.ts'

interface RevokeFlags {
  readonly compromised?: boolean
}

const signAgain = 'What they signed is hidden until you sign it again: fora sign-again'

export async function rotate(session: Session, { compromised }: RevokeFlags): Promise<void> {
  if (session.flags.for !== undefined)
    throw new UsageError('Only a device can rotate its keys. Use add-device and revoke.')
  const stored = await openStoredIdentity(session)
  const { did, secrets } = stored
  const access = await openAccess(session)
  const { document } = await readDocument(access, did)
  const controller = await openController(session)
  const next = secrets.next?.device ?? generateSecrets()
  await writeIdentity(session.home, { ...stored, secrets: { ...secrets, next: { ...secrets.next, device: next } } })

  const device = await openDevice(next)
  const [old, fresh] = [deviceKeys('', await openDevice(secrets.device)), deviceKeys('', device)]
  const change = (before: StoredDocument): StoredDocument => {
    const label = before.keys.find(({ key }) => key === old.signing)?.label
    if (label === undefined)
      throw new ForaError('forbidden', 'revoked_device', 'This device is revoked. Use `fora id restore`.')
    const rest = withoutKeys(before, [old.signing, old.agreement])
    const signer = withKey(rest, fresh.signing, label, usesOf(before, old.signing))
    return withKey(signer, fresh.agreement, label, ['key_agreement'])
  }
  const isDone = usesOf(document, fresh.signing).length > 0
  const edit = { change, compromised: compromised ? [old.signing, old.agreement] : [] }
  const height = isDone ? undefined : (await updateIdentity(access, did, controller, edit)).height
  const formerAgreements = [secrets.device.agreement, ...(secrets.device.formerAgreements ?? [])]
  const rotated = { ...secrets, device: { ...next, formerAgreements }, next: { phrase: secrets.next?.phrase } }
  await writeIdentity(session.home, { ...stored, secrets: rotated })

  const when = height === undefined ? '' : ` from height ${height}`
  session.print(
    { did, height, key: fresh.signing },
    `This device has new keys${when}. ${compromised ? signAgain : 'What the old ones signed stands.'}`,
  )
  await followWithRegisteredKey(session, did, device.device)
}

/** A community that does not read the registry has to be told. */
export async function followWithRegisteredKey(session: Session, did: Did, voter: Signer): Promise<void> {
  if ((session.flags.community ?? readSettings(session.home).community) === undefined) return
  const community = await openCommunity(session)
  const receipt = await replaceLostKey(community, { did, voter })
  if (receipt === undefined) return
  const name = oneLine(community.view().settings.profile.name)
  session.tell(`${name} goes by registered keys, and has this device's from height ${receipt.height}.`)
}

export async function addDevice(session: Session, code: string): Promise<void> {
  const device = parseDeviceCode(code)
  const { did } = await openIdentity(session)
  const change = (document: StoredDocument): StoredDocument => withDevice(document, device)
  const { height } = await updateIdentity(await openAccess(session), did, await openController(session), { change })
  session.print({ did, height, key: device.signing }, `${oneLine(device.label)} can act for you from height ${height}.`)
}

export async function revoke(session: Session, named: string, { compromised }: RevokeFlags): Promise<void> {
  const { did, device } = await openIdentity(session)
  const access = await openAccess(session)
  const { stored } = await access.members.member(did)
  // A key that was retired can still turn out to have been stolen, but a name means the device that has it now.
  const matching = stored?.keys.filter(({ key, label }) => [key, `${did}#${key}`, label].includes(named.trim())) ?? []
  const current = matching.filter(({ status }) => status === 'current')
  const keys: Multikey[] = (current.length > 0 || !compromised ? current : matching).map(({ key }) => key)
  if (stored !== undefined && keys.length === 0) {
    throw new ForaError(
      'notFound',
      'unknown_device',
      `No device or key in use is named ${quoted(named)}. See \`fora id show\`.`,
    )
  }
  const edit = {
    change: (document: StoredDocument) => withoutKeys(document, keys),
    compromised: compromised ? keys : [],
  }
  const { height } = await updateIdentity(access, did, await openController(session), edit)
  const status = compromised ? 'compromised' : 'retired'
  session.print(
    { did, height, keys, status },
    `Those keys are ${status} from height ${height}. ${compromised ? signAgain : 'What they signed stands.'}`,
  )
  if (!keys.includes(device.publicKey) && session.flags.for === undefined)
    await followWithRegisteredKey(session, did, device)
}
