import { didContext, multikeyContext } from '../../contexts/urls.ts'
import { readIdentity, type StoredIdentity } from '../../member-client/home/identities.ts'
import { deviceKeys, generateSecrets, openDevice } from '../../member-client/identity.ts'
import { createIdentity, predictDid } from '../../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../../member-client/recovery.ts'
import { type Did, parseForaDid, registryOf } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type DeviceKeys, formatDeviceCode } from '../../protocol/identity/edits.ts'
import { readPayload } from '../../protocol/message.ts'
import { webLocation } from '../../protocol/resolution/did-web.ts'
import { openAccess } from '../member.ts'
import { askNewPassphrase, askPassphrase } from '../secrets.ts'
import { type Session, UsageError } from '../session.ts'
import { addIdentity, chosenRegistry, isTaken, nameTaken, newName } from './home.ts'

interface CreateFlags {
  readonly registry?: string
  readonly key?: boolean
  readonly web?: string
  readonly link?: string
  readonly device: string
  readonly encrypt?: boolean
}

export async function create(session: Session, given: string | undefined, flags: CreateFlags): Promise<void> {
  const name = newName(session, given)
  const kinds = [flags.registry, flags.key, flags.web, flags.link].filter((flag) => flag !== undefined)
  if (kinds.length > 1) throw new UsageError('Choose one of --registry, --key, --web and --link.')
  if (isTaken(session, name)) return finishEarlier(session, name, flags.device)

  const passphrase = flags.encrypt ? await askNewPassphrase(session, name) : undefined
  const device = generateSecrets({ derived: flags.key })
  const keys = deviceKeys(flags.device, await openDevice(device))
  const store = async (did: Did, phrase?: string): Promise<StoredIdentity> => {
    const identity = { name, did, secrets: { device, phrase }, passphrase }
    await addIdentity(session, identity)
    return identity
  }
  if (flags.key) {
    const { did } = await store(`did:key:${keys.signing}`)
    return session.print({ name, did }, `${name} is ${did}\nIts key can never change, and only this machine has it.`)
  }
  if (flags.link !== undefined) {
    const { did } = await store(memberDid(flags.link.trim()))
    const code = formatDeviceCode(keys)
    return session.print(
      { name, did, code },
      `On a machine that has the recovery phrase, run:\n  fora id add-device ${code}`,
    )
  }
  if (flags.web !== undefined) {
    const did = webDid(flags.web.trim())
    const { host, path } = webLocation(did)
    await store(did)
    session.tell(`${name} is ${did}. Publish this at https://${host}${path}:`)
    const document = webDocument(did, keys)
    return session.print({ name, did, document }, JSON.stringify(document, null, 2))
  }
  const phrase = generatePhrase()
  const did = predictDid(await chosenRegistry(session, flags.registry), recoveryKey(phrase), keys)
  // Stored first: a DID whose secrets are lost can never be used.
  await register(session, await store(did, phrase), phrase, flags.device)
}

/** A creation that failed half way is finished by the same command. */
async function finishEarlier(session: Session, name: string, label: string): Promise<void> {
  const identity = await readIdentity(session.home, name, () => askPassphrase(session, name))
  const { phrase } = identity.secrets
  if (phrase === undefined) throw nameTaken(name)
  const missing = (error: unknown): boolean => {
    if (error instanceof ForaError && error.code === 'unknown_did') return true
    throw error
  }
  const { members, sent } = await openAccess(session)
  // Sending it again tells what became of a creation whose answer was lost.
  const isUnanswered = sent
    .list()
    .map(readPayload)
    .some(({ signer, action }) => signer === identity.did && 'create' in action)
  if (!isUnanswered && !(await members.member(identity.did).then(() => false, missing))) throw nameTaken(name)
  await register(session, identity, phrase, label)
}

async function register(session: Session, identity: StoredIdentity, phrase: string, label: string): Promise<void> {
  const keys = deviceKeys(label, await openDevice(identity.secrets.device))
  const registry = registryOf(identity.did)
  await addIdentity(session, { ...identity, did: predictDid(registry, recoveryKey(phrase), keys) })
  const { did, height } = await createIdentity(await openAccess(session), registry, recoveryKey(phrase), keys)
  const { name } = identity
  const advice = `Only your recovery phrase can bring it back if this machine is lost. Write it down: fora --as ${name} id backup`
  session.print({ name, did, height }, `${name} is ${did}, from height ${height}.\n${advice}`)
}

function memberDid(text: string): Did {
  if (parseForaDid(text).id !== undefined) return text
  throw new UsageError("--link: that is a community's or a registry's DID. Give your own, from `fora id show`.")
}

/** From a domain, an address or the DID itself. */
function webDid(text: string): Did {
  if (text.startsWith('did:web:')) return text
  const [host = '', ...path] = text.replace(/^https?:\/\/|\/+$/gi, '').split('/')
  return ['did:web', host.toLowerCase().replace(':', '%3A'), ...path].join(':')
}

function webDocument(did: Did, { signing, agreement }: DeviceKeys): object {
  const method = (key: string): object => ({
    id: `${did}#${key}`,
    type: 'Multikey',
    controller: did,
    publicKeyMultibase: key,
  })
  return {
    '@context': [didContext, multikeyContext],
    id: did,
    verificationMethod: [method(signing), method(agreement)],
    authentication: [`${did}#${signing}`],
    assertionMethod: [`${did}#${signing}`],
    keyAgreement: [`${did}#${agreement}`],
  }
}
