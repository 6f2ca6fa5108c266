import type { Service } from '../../contracts-abi/identity.ts'
import { updateIdentity } from '../../member-client/identity-changes.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { self } from '../../protocol/identity/document.ts'
import { keysNamed, usesOf, withKey, withoutKeys } from '../../protocol/identity/edits.ts'
import type { StoredDocument } from '../../protocol/identity/records.ts'
import { agreed } from '../input/prompt.ts'
import { openAccess, openController, openIdentity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'

interface EditFlags {
  readonly controller?: string[]
  readonly voter?: string[]
  readonly alsoKnownAs?: string[]
  readonly service?: string[]
}

const listed = (given: string[] | undefined): string[] | undefined => given?.filter((item) => item !== 'none')

export async function edit(session: Session, flags: EditFlags): Promise<void> {
  if (Object.keys(flags).length === 0) throw new UsageError('Say what to change. See `fora id edit --help`.')
  const services = listed(flags.service)?.map(parseService)
  const { did } = await openIdentity(session)
  const change = (before: StoredDocument): StoredDocument => ({
    ...(flags.voter === undefined ? before : withVoters(before, listed(flags.voter) ?? [])),
    controllers: listed(flags.controller)?.map((one) => (one === did ? self : one)) ?? before.controllers,
    also_known_as: listed(flags.alsoKnownAs) ?? before.also_known_as,
    services: services ?? before.services,
  })
  const { height } = await updateIdentity(await openAccess(session), did, await openController(session), { change })
  session.print({ did, height }, `The document is changed from height ${height}.`)
}

export async function deactivate(session: Session, flags: { readonly yes?: boolean }): Promise<void> {
  const { did } = await openIdentity(session)
  await agreed(session, flags, `Nobody can ever act as ${did} again. Deactivate it?`)
  const { height } = await updateIdentity(await openAccess(session), did, await openController(session), {
    change: () => undefined,
  })
  session.print({ did, height }, `${did} is deactivated from height ${height}.`)
}

/** A type can be a URI too, so a second `=` ends one only if it comes before any query and a scheme follows it. */
export function parseService(text: string): Service {
  const [, id, type = 'ForaHost', endpoint] = /^([^=]+)=(?:([^=?]+)=(?=[a-z]+:))?(.+)$/.exec(text) ?? []
  if (id === undefined || endpoint === undefined)
    throw new UsageError(`--service: expected id=url, got ${quoted(text)}.`)
  return { id, type, endpoint }
}

/** A Multikey that the document lacks is added, as a wallet's would be. One that is left with no use is dropped. */
function withVoters(before: StoredDocument, voters: readonly string[]): StoredDocument {
  let document: StoredDocument = { ...before, voting_authentication: [] }
  for (const voter of voters) {
    const named = keysNamed(before, voter).filter((key) => !before.key_agreement.includes(key))
    if (named.length === 0 && !/^z\w{40,}$/.test(voter)) {
      throw new ForaError('notFound', 'unknown_device', `No device is named ${quoted(voter)}. See \`fora id show\`.`)
    }
    for (const key of named.length > 0 ? named : [voter]) {
      const label = before.keys.find((one) => one.key === key)?.label ?? 'wallet'
      document = withKey(document, key, label, [
        ...new Set([...usesOf(document, key), 'voting_authentication' as const]),
      ])
    }
  }
  return withoutKeys(
    document,
    document.keys.map(({ key }) => key).filter((key) => usesOf(document, key).length === 0),
  )
}
