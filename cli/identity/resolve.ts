import { canonicalJson } from '../../protocol/canonical.ts'
import { ForaError } from '../../protocol/errors.ts'
import { dereference } from '../../protocol/resolution/dereference.ts'
import { type DidUrl, parseDidUrl } from '../../protocol/resolution/did-url.ts'
import { resultPieces } from '../../protocol/resolution/result.ts'
import { currentCommunity, openAccess } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { printable } from '../terminal.ts'

interface ResolveFlags {
  readonly height?: string[]
  readonly time?: string[]
  readonly metadata?: boolean
}

export async function resolve(session: Session, named: string | undefined, flags: ResolveFlags): Promise<void> {
  const url = parseCall(named ?? currentCommunity(session), flags)
  const resolved = await (await openAccess(session)).members.resolve(url.did, url.version)
  const part = dereference(url, resolved)
  const whole = (): string => (flags.metadata ? [...resultPieces(resolved)].join('') : resolved.text())
  const output = part === undefined ? whole() : 'url' in part ? part.url : canonicalJson(part.node)
  const { stdout } = session.io
  const readable = (): string => (output.startsWith('{') ? JSON.stringify(JSON.parse(output), null, 2) : output)
  // A pipe gets the exact bytes, so that they can be hashed and compared.
  stdout.write((stdout as { isTTY?: boolean }).isTTY ? `${printable(readable())}\n` : output)
  if (resolved.basis?.notice) session.tell(resolved.basis.notice)
  if (resolved.metadata.deactivated) session.tell('This DID is deactivated.')
}

function parseCall(didUrl: string, { height = [], time = [] }: ResolveFlags): DidUrl {
  const options = [
    ...height.map((one) => ['versionId', one] as const),
    ...time.map((one) => ['versionTime', one] as const),
  ]
  try {
    return parseDidUrl(didUrl, options)
  } catch (error) {
    throw error instanceof ForaError ? new UsageError(error.message) : error
  }
}
