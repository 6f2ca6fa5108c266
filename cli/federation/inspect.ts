import { existsSync } from 'node:fs'
import { parseDocument } from '../../protocol/activitystreams/parse.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import {
  type Inspection,
  inspectAddress,
  inspectDocument,
  type Sources,
} from '../../relay/federation/inspect/inspect.ts'
import { isListed } from '../../relay/network/addresses.ts'
import { Network } from '../../relay/network/network.ts'
import { badFile, readTextFile } from '../input/text-file.ts'
import { allowedHosts, openAccess } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { table } from '../terminal.ts'

export async function inspect(session: Session, subject: string, flags: { readonly fetch?: boolean }): Promise<void> {
  const file = session.path(subject)
  const isFile = existsSync(file)
  if (!isFile && !/^https?:\/\/|@/i.test(subject)) {
    throw new UsageError(
      `There is no file ${quoted(subject)}. Give a file, a URL or a handle such as name@example.org.`,
    )
  }
  const allowHosts = [...allowedHosts(session), ...(isFile ? [] : namedHost(subject))]
  const network = new Network({ allowHosts })
  session.defer(() => network.close())
  const sources: Sources = {
    network,
    // Reading a file must not tell the servers that it names.
    checkFetch(address) {
      const url = URL.parse(address)
      if (!isFile || flags.fetch || (url?.hostname && isListed(url, allowHosts))) return
      throw new ForaError('refused', 'not_fetched', `Add --fetch to get ${quoted(address)} from its server.`)
    },
    resolveDid: async (did) => JSON.parse((await (await openAccess(session)).members.resolve(did, {})).text()),
  }
  const inspection = await (isFile ? inspectDocument(readDocument(file), sources) : inspectAddress(subject, sources))
  session.print(inspection, () => describe(inspection))
}

function readDocument(file: string): ReturnType<typeof parseDocument> {
  const bytes = Buffer.from(readTextFile(file))
  try {
    return parseDocument(bytes)
  } catch (error) {
    throw error instanceof ForaError ? badFile(file, undefined, error.message) : error
  }
}

/** Whoever types an address means it. A handle names no scheme, so it is plain http only on this machine. */
function namedHost(subject: string): string[] {
  const url = /^https?:/i.test(subject) ? URL.parse(subject) : null
  if (url !== null) return [`${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`]
  return /@((?:localhost|127\.0\.0\.1|\[::1\]):\d+)$/.exec(subject)?.slice(1) ?? []
}

function describe(found: Inspection): string {
  const { fragment } = found
  const list = (label: string, values: readonly (string | undefined)[], otherwise?: string): string[][] => {
    const present = values.filter((value) => value !== undefined)
    return (present.length === 0 && otherwise ? [otherwise] : present).map((value, index) => [
      index ? '' : label,
      value,
    ])
  }
  const conflicts = found.conflicts.map(
    ({ term, protectedBy, redefinedBy }) => `${term}: protected by ${protectedBy}, redefined by ${redefinedBy}`,
  )
  const proofs = found.proofs.map(({ on, key, holds, reason }) =>
    holds === null
      ? `not checked on ${on}: ${reason}`
      : `${holds ? 'holds' : 'DOES NOT HOLD'} on ${on}, by ${key}${reason ? `. ${reason}` : ''}`,
  )
  return table([
    ...list('Id', [found.id], 'none'),
    ...list('Type', [found.type], 'none'),
    ...list('Actor', [found.actor]),
    ...list('Object', found.objects),
    ...list('Audience', [found.isPublic ? 'Public' : undefined, ...found.audience]),
    ...list('In reply to', [found.inReplyTo]),
    ...list('Thread', [found.thread]),
    ...list('Fragment', [fragment === null ? 'opaque' : JSON.stringify(fragment)]),
    ...list('Capabilities', found.capabilities, 'none listed'),
    ...list('Unknown contexts', found.unknownContexts),
    ...list('Undefined terms', [found.expansionError ?? (found.undefinedTerms.join(', ') || 'none')]),
    ...list('Conflicts', conflicts, 'none'),
    ...list('Proof', proofs, 'none'),
    ...list('Refused by hosts', found.problems),
  ])
}
