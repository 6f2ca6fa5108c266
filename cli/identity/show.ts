import { identityNames, storedDid } from '../../member-client/home/identities.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { self } from '../../protocol/identity/document.ts'
import { type Relationship, usesOf } from '../../protocol/identity/edits.ts'
import { openAccess, openIdentity } from '../member.ts'
import type { Session } from '../session.ts'
import { indent, table } from '../terminal.ts'

const verbs: Readonly<Record<Relationship, string>> = {
  authentication: 'signs in',
  assertion_method: 'posts',
  voting_authentication: 'votes',
  key_agreement: 'reads messages',
  capability_invocation: 'changes documents',
}

export async function show(session: Session): Promise<void> {
  const { name, did, device } = await openIdentity(session)
  const key = device.publicKey
  const heading = `${name} is ${did}`
  if (!did.startsWith('did:fora:')) return session.print({ name, did, key }, `${heading}\nIts key is ${key}`)

  const { stored } = await (await openAccess(session)).members.member(did)
  const document = stored?.document
  const keys = (stored?.keys ?? [])
    .map(({ key, label, status }) => ({ key, label, status, uses: document ? usesOf(document, key) : [] }))
    .sort(
      (a, b) =>
        Number(a.status !== 'current') - Number(b.status !== 'current') ||
        Number(a.label > b.label) - Number(a.label < b.label),
    )
  const rows = keys.map((one) => [
    one.key === key ? `${one.label} (this device)` : one.label,
    one.status === 'current' ? one.uses.map((use) => verbs[use]).join(', ') : one.status,
    one.key,
  ])
  const others = document?.controllers.filter((controller) => controller !== self) ?? []
  const lines = [
    document === undefined ? `${heading}, which is deactivated.` : heading,
    indent(table(rows)),
    ...others.map((controller) => `Controlled by ${controller}`),
    ...(document?.also_known_as ?? []).map((uri) => `Also known as ${uri}`),
    ...(document?.services ?? []).map(({ id, endpoint }) => `Service ${id}: ${endpoint}`),
    ...(keys.some((one) => one.key === key) ? [] : ['This device is not among them.']),
  ]
  session.print({ name, did, key, keys, deactivated: document === undefined }, lines.join('\n'))
}

export function list(session: Session): void {
  const { identity } = readSettings(session.home)
  const all = identityNames(session.home).map((name) => ({
    name,
    did: storedDid(session.home, name),
    current: name === identity,
  }))
  const rows = all.map(({ name, did, current }) => [current ? '*' : '', name, did])
  session.print(all, table(rows) || 'There is no identity here yet. Make one: fora id create <name>')
}

export function use(session: Session, given: string): void {
  const name = given.trim().toLowerCase()
  const did = storedDid(session.home, name)
  updateSettings(session.home, { identity: name })
  session.print({ name, did }, `Now acting as ${name}.`)
}
