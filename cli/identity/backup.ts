import { existsSync } from 'node:fs'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { readIdentity, type StoredIdentity, writeIdentity } from '../../member-client/home/identities.ts'
import { deviceKeys, generateSecrets, openDevice } from '../../member-client/identity.ts'
import {
  findIdentity,
  readControlled,
  readDocument,
  updateIdentity,
  withNewDevice,
} from '../../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../../member-client/recovery.ts'
import { ForaError } from '../../protocol/errors.ts'
import { recoveryLabel, usesOf, withKey, withoutKeys } from '../../protocol/identity/edits.ts'
import type { StoredDocument } from '../../protocol/identity/records.ts'
import { agreed } from '../input/prompt.ts'
import { badFile } from '../input/text-file.ts'
import { openAccess, openController, openStoredIdentity } from '../member.ts'
import { askNewPassphrase, askPassphrase, askPhrase } from '../secrets.ts'
import type { Session } from '../session.ts'
import { followWithRegisteredKey } from './devices.ts'
import { addIdentity, chosenRegistry, isTaken, nameTaken, newName } from './home.ts'

interface BackupFlags {
  readonly out?: string
  readonly forget?: boolean
  readonly new?: boolean
}

export async function backup(session: Session, flags: BackupFlags): Promise<void> {
  const file = flags.out === undefined ? undefined : session.path(flags.out)
  // It may be the only copy of another phrase.
  if (file !== undefined && existsSync(file)) throw badFile(file, undefined, 'it exists already. Name another.')
  const stored = flags.new ? await replacePhrase(session) : await openStoredIdentity(session)
  const { name, did, secrets } = stored
  const { phrase, ...rest } = secrets
  if (phrase === undefined) {
    const advice = did.startsWith('did:fora:')
      ? 'It is wherever you wrote it down.'
      : `Copy its file in ${session.home} instead.`
    throw new ForaError('notFound', 'no_phrase', `This machine holds no recovery phrase for ${name}. ${advice}`)
  }
  session.tell('Whoever has these words owns your identity. Keep them on paper, and type them into nothing but Fora.')
  if (file === undefined) session.print({ did, phrase }, phrase)
  else {
    writePrivateFile(file, `${phrase}\n`)
    session.print({ did, file }, `The recovery phrase is in ${file}.`)
  }
  if (!flags.forget) return
  await agreed(session, {}, 'Have you written it down? Remove it from this machine?')
  await writeIdentity(session.home, { ...stored, secrets: rest })
}

/** In two steps, so that the new key signs a change: that is how a phrase finds its DID. */
async function replacePhrase(session: Session): Promise<StoredIdentity> {
  const stored = await openStoredIdentity(session)
  const { did, secrets } = stored
  const access = await openAccess(session)
  const { document } = await readDocument(access, did)
  const phrase = secrets.next?.phrase ?? generatePhrase()
  const key = recoveryKey(phrase)
  await writeIdentity(session.home, { ...stored, secrets: { ...secrets, next: { ...secrets.next, phrase } } })
  if (usesOf(document, key.publicKey).length === 0) {
    const change = (before: StoredDocument): StoredDocument =>
      withKey(before, key.publicKey, recoveryLabel, ['capability_invocation'])
    await updateIdentity(access, did, await openController(session), { change })
  }
  const older = document.keys
    .filter((one) => one.label === recoveryLabel && one.key !== key.publicKey)
    .map((one) => one.key)
  const { height } = await updateIdentity(access, did, key, { change: (before) => withoutKeys(before, older) })
  const replaced = { ...stored, secrets: { ...secrets, phrase, next: { device: secrets.next?.device } } }
  await writeIdentity(session.home, replaced)
  session.tell(`The old phrase is void from height ${height}.`)
  return replaced
}

interface RestoreFlags {
  readonly phraseFile?: string
  readonly did?: string
  readonly registry?: string
  readonly device: string
  readonly retireOthers?: boolean
  readonly encrypt?: boolean
}

export async function restore(session: Session, given: string | undefined, flags: RestoreFlags): Promise<void> {
  const name = newName(session, given)
  const phrase = await askPhrase(session, flags.phraseFile)
  const recovery = recoveryKey(phrase)
  const access = await openAccess(session)
  const did =
    flags.did?.trim() ?? (await findIdentity(access, await chosenRegistry(session, flags.registry), recovery.publicKey))
  const document = await readControlled(access, did, recovery)

  // The same DID may be here already, with a revoked device or after a restore that failed half way.
  const earlier = isTaken(session, name)
    ? await readIdentity(session.home, name, () => askPassphrase(session, name))
    : undefined
  const works = earlier && usesOf(document, (await openDevice(earlier.secrets.device)).device.publicKey).length > 0
  if (earlier !== undefined && (earlier.did !== did || works)) throw nameTaken(name)
  const formerAgreements = earlier && [
    earlier.secrets.device.agreement,
    ...(earlier.secrets.device.formerAgreements ?? []),
  ]
  const secrets = { device: { ...generateSecrets(), formerAgreements }, phrase }
  const passphrase = flags.encrypt ? await askNewPassphrase(session, name) : earlier?.passphrase
  await addIdentity(session, { name, did, secrets, passphrase })

  const device = await openDevice(secrets.device)
  const { height } = await updateIdentity(access, did, recovery, withNewDevice(deviceKeys(flags.device, device), flags))
  const advice = flags.retireOthers
    ? ''
    : '\nRevoke the devices that you have lost: fora id show, then fora id revoke <device>'
  session.print({ name, did, height }, `${name} is back as ${did}, from height ${height}.${advice}`)
  await followWithRegisteredKey(session, did, device.device)
}

export async function encrypt(session: Session, { remove }: { readonly remove?: boolean }): Promise<void> {
  const stored = await openStoredIdentity(session)
  const { name } = stored
  await writeIdentity(session.home, {
    ...stored,
    passphrase: remove ? undefined : await askNewPassphrase(session, name),
  })
  session.print(
    { name, encrypted: !remove },
    `The secrets of ${name} are ${remove ? 'no longer' : 'now'} under a passphrase.`,
  )
}
